//! A request for a report page, and the links that carry its selection to other pages.

use std::ops::Deref;

use askama::Template;
use axum::extract::FromRequestParts;
use axum::response::{IntoResponse, Response};
use http::StatusCode;
use http::request::Parts;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::error::sentence;
use super::filter_bar::FilterBar;
use super::layout::{Tab, render};
use super::{Layout, OrgRequest, PageError};
use crate::clock::Time;
use crate::reports::totals::Provenance;
use crate::reports::{DateRange, Group, GroupBy, Selection, View};
use crate::store::Bots;
use crate::web::params::Params;
use crate::web::selection::DATE_PARAMS;

const PATH_SEGMENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

/// A request for a report page, with its parsed selection.
pub struct ReportRequest {
    request: OrgRequest,
    pub selection: Selection,
    /// The parameter that the page's subject replaces, such as `teams` on a team's page.
    pub subject_param: Option<&'static str>,
    /// The parameters of the selection and the subject, for links to the changes behind a figure.
    link_params: Params,
}

impl Deref for ReportRequest {
    type Target = OrgRequest;

    fn deref(&self) -> &OrgRequest {
        &self.request
    }
}

#[derive(Template)]
#[template(path = "invalid_selection.html")]
struct InvalidSelectionPage {
    layout: Layout,
    filter_bar: FilterBar,
    problem: String,
}

/// An invalid selection is answered with the filter bar as it was submitted, so it can be fixed.
impl<S: Send + Sync> FromRequestParts<S> for ReportRequest {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Response> {
        let request = OrgRequest::from_request_parts(parts, state).await;
        let request = request.map_err(IntoResponse::into_response)?;
        let params = request.params();
        match params.page_selection(request.current.settings(), request.scope().now()) {
            Ok(selection) => Ok(Self {
                link_params: params.only_selection(),
                subject_param: None,
                selection,
                request,
            }),
            Err(invalid) => {
                let page = render(InvalidSelectionPage {
                    layout: request.layout(Tab::Overview, "Invalid filter"),
                    filter_bar: FilterBar::for_invalid_selection(&request),
                    problem: sentence(&format!("the value of {invalid}")),
                });
                Err((StatusCode::BAD_REQUEST, page).into_response())
            }
        }
    }
}

pub fn encode_segment(name: &str) -> String {
    utf8_percent_encode(name, PATH_SEGMENT).to_string()
}

/// The parameter that selects a group.
pub fn filter_param(group_by: GroupBy) -> &'static str {
    match group_by {
        GroupBy::Team => "teams",
        GroupBy::Repository => "repos",
        GroupBy::Contributor => "authors",
        GroupBy::Kind => "kinds",
        GroupBy::Ai => "ai",
        GroupBy::Tier => "tiers",
    }
}

impl ReportRequest {
    /// Narrows the selection to the team, repository or contributor that the page is about.
    pub fn set_subject(&mut self, group_by: GroupBy, name: &str) {
        let names = Some(vec![name.to_owned()]);
        match group_by {
            GroupBy::Team => self.selection.teams = names,
            GroupBy::Repository => self.selection.repos = names,
            _ => {
                self.selection.authors = names;
                self.selection.bots = Bots::Include;
                self.link_params = self.link_params.without(&["bots"]);
            }
        }
        self.subject_param = Some(filter_param(group_by));
        self.link_params = self.link_params.with(filter_param(group_by), name);
    }

    pub async fn view(&self) -> Result<View, PageError> {
        Ok(View::load(self.scope(), &self.selection).await?)
    }

    pub fn report_layout(&self, tab: Tab, title: &str, provenance: &Provenance) -> Layout {
        Layout {
            is_all_estimates: provenance.is_all_estimates(),
            ..self.layout(tab, title)
        }
    }

    /// Returns a link to another page, with this page's selection and subject.
    pub fn link(&self, page: &str) -> String {
        format!("{}{}", self.path(page), self.link_params)
    }

    /// The parameters that [`Self::link`] adds.
    pub fn link_params(&self) -> &Params {
        &self.link_params
    }

    /// Returns a link to the group's own page, or to its changes if it has no page.
    pub fn group_link(&self, group: &Group) -> String {
        self.group_link_with(group, &self.link_params)
    }

    pub fn group_link_with(&self, group: &Group, params: &Params) -> String {
        let page = match group.key.group_by() {
            GroupBy::Team => format!("/teams/{}", encode_segment(&group.name)),
            GroupBy::Contributor => format!("/contributors/{}", encode_segment(&group.name)),
            GroupBy::Repository => {
                let parts: Vec<String> = group.name.split('/').map(encode_segment).collect();
                format!("/repositories/{}", parts.join("/"))
            }
            GroupBy::Kind | GroupBy::Ai | GroupBy::Tier => return self.group_changes_link(group),
        };
        format!("{}{params}", self.path(&page))
    }

    pub fn group_changes_link(&self, group: &Group) -> String {
        let param = filter_param(group.key.group_by());
        self.path("/activity") + &self.link_params.with(param, &group.name).to_string()
    }

    /// Returns a link to the selected changes within one period.
    pub fn period_link(&self, view: &View, period: DateRange) -> String {
        let (from, to) = view.bounds();
        let selected = DateRange {
            from: from.map_or(period.from, |from| from.max(period.from)),
            to: to.map_or(period.to, |to| to.min(period.to)),
        };
        let params = self.with_bounds(view, Some(selected.from), Some(selected.to));
        self.path("/activity") + &params.to_string()
    }

    /// Returns a link to the CSV of the selected changes. That route has the API's defaults, which
    /// differ from the pages', so the dates, the time zone and `bots` are set explicitly.
    pub fn export_link(&self, view: &View) -> String {
        let (from, to) = view.bounds();
        let bots = self.selection.bots != Bots::Exclude;
        let params = (self.with_bounds(view, from, to))
            .with("tz", view.zone.name())
            .with("bots", &bots.to_string());
        self.path("/activity.csv") + &params.to_string()
    }

    /// Replaces the dates. A bound at the edge of a day is written as a date.
    fn with_bounds(&self, view: &View, from: Option<Time>, to: Option<Time>) -> Params {
        let zone = &view.zone;
        let mut params = self.link_params.without(&DATE_PARAMS);
        for (name, bound) in [("merged_after", from), ("merged_before", to)] {
            let Some(time) = bound else { continue };
            let date = zone.date(time);
            let edge = match name {
                "merged_after" => zone.start_of(date),
                _ => zone.end_of(date),
            };
            let text = if time == edge {
                date.to_string()
            } else {
                time.to_string()
            };
            params = params.with(name, &text);
        }
        params
    }
}
