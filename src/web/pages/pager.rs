//! Pagination links, and offset pagination of a list that is already in memory.

use askama::Template;

use crate::render::words::thousands;
use crate::web::params::{InvalidParam, Params};

#[derive(Template)]
#[template(path = "parts/pager.html")]
pub struct Pager {
    pub back_label: &'static str,
    /// The range shown, such as `51–100 of 240`. It is empty for a list that is paged by cursor.
    pub position: String,
    pub previous: Option<String>,
    pub next: Option<String>,
}

impl Pager {
    /// Removes all items except those on the requested page.
    pub fn paginate<T>(
        items: &mut Vec<T>,
        size: usize,
        params: &Params,
    ) -> Result<Self, InvalidParam> {
        let item_count = items.len();
        let last_page = items.len().div_ceil(size).max(1);
        let page = params
            .positive_integer("page", last_page as u32)?
            .unwrap_or(1) as usize;
        items.truncate(page * size);
        items.drain(..(page - 1) * size);
        let kept = params.without(&["done", "n"]);
        let link = |page: usize| kept.with("page", &page.to_string()).to_string();
        let from = (page - 1) * size + 1;
        let to = item_count.min(page * size);
        Ok(Self {
            back_label: "Previous",
            position: format!(
                "{}–{} of {}",
                thousands(from),
                thousands(to),
                thousands(item_count)
            ),
            previous: (page > 1).then(|| link(page - 1)),
            next: (page < last_page).then(|| link(page + 1)),
        })
    }

    /// Like [`Self::paginate`], for a page that is also the response to a rejected form. The links
    /// name the page's own path, and keep none of the form's fields except `kept`: the others
    /// include the CSRF token.
    pub fn paginate_at<T>(
        path: &str,
        items: &mut Vec<T>,
        size: usize,
        params: &Params,
        kept: &[&str],
    ) -> Result<Self, InvalidParam> {
        let params = params.only(&[kept, &["page"]].concat());
        let pager = Self::paginate(items, size, &params)?;
        let absolute = |query| format!("{path}{query}");
        Ok(Self {
            previous: pager.previous.map(absolute),
            next: pager.next.map(absolute),
            ..pager
        })
    }
}
