//! The People page, where admins join, split and rename identities, and the page of one person.

use askama::Template;
use axum::response::IntoResponse;
use http::StatusCode;

use super::SettingsTab;
use crate::app::access::AdminAccess;
use crate::app::people::{self, Correction, ListedPerson, PeopleList, Suggestion};
use crate::store::{BotOverride, StoreError};
use crate::text::pluralize;
use crate::web::pages::error::sentence;
use crate::web::pages::layout::{Flash, render};
use crate::web::pages::pager::Pager;
use crate::web::pages::{AdminRequest, Layout, OrgRequest, PageError, PageResult};
use crate::web::params::{InvalidParam, Params};

const PEOPLE_PER_PAGE: usize = 50;
/// Further suggestions appear as these are resolved, and on each person's page.
const MAX_SUGGESTIONS_SHOWN: usize = 8;

/// A suggested join, with both people.
struct SuggestedPair<'a> {
    people: [&'a ListedPerson; 2],
    reason: String,
}

#[derive(Template)]
#[template(path = "settings/people.html")]
struct PeoplePage<'a> {
    layout: Layout,
    error: Option<String>,
    suggestions: Vec<SuggestedPair<'a>>,
    /// The number of all suggestions, including those that are not shown.
    suggestion_count: usize,
    search: &'a str,
    summary: String,
    people: Vec<&'a ListedPerson>,
    pager: Pager,
    /// Where the forms are sent.
    action: String,
}

#[derive(Template)]
#[template(path = "settings/person.html")]
struct PersonPage<'a> {
    layout: Layout,
    error: Option<String>,
    person: &'a ListedPerson,
    suggestions: Vec<SuggestedPair<'a>>,
    /// Everyone else, as suggestions for the "Join" field.
    others: Vec<&'a ListedPerson>,
    /// The form's input, if it was rejected.
    form: &'a Params,
    action: String,
}

fn suggested_pairs<'a>(
    list: &'a PeopleList,
    suggestions: impl Iterator<Item = &'a Suggestion>,
) -> Vec<SuggestedPair<'a>> {
    let pair = |suggestion: &Suggestion| {
        Some(SuggestedPair {
            people: [
                list.find(&suggestion.username)?,
                list.find(&suggestion.other)?,
            ],
            reason: sentence(suggestion.reason),
        })
    };
    suggestions.filter_map(pair).collect()
}

fn person_path(request: &OrgRequest, username: &str) -> String {
    let encoded: String = form_urlencoded::byte_serialize(username.as_bytes()).collect();
    let list = SettingsTab::People.path(request);
    format!("{list}/{}", encoded.replace('+', "%20"))
}

/// Returns 422 for a page that shows why a form was rejected, and 200 otherwise.
fn status(error: Option<&String>) -> StatusCode {
    error.map_or(StatusCode::OK, |_| StatusCode::UNPROCESSABLE_ENTITY)
}

async fn people_page(
    request: &OrgRequest,
    admin: &AdminAccess,
    error: Option<String>,
) -> PageResult {
    let list = people::list(admin).await?;
    let search = request.params().get("search").unwrap_or_default();
    let mut people = list.search(search);
    let bots = people.iter().filter(|person| person.is_bot).count();
    let summary = match people.len() - bots {
        1 => format!("1 person and {}", pluralize(bots, "bot")),
        humans => format!("{humans} people and {}", pluralize(bots, "bot")),
    };
    let status = status(error.as_ref());
    let path = SettingsTab::People.path(request);
    let page = render(PeoplePage {
        layout: SettingsTab::People.layout(request),
        error,
        suggestions: suggested_pairs(&list, list.suggestions.iter().take(MAX_SUGGESTIONS_SHOWN)),
        suggestion_count: list.suggestions.len(),
        search,
        summary,
        pager: Pager::paginate_at(
            &path,
            &mut people,
            PEOPLE_PER_PAGE,
            request.params(),
            &["search"],
        )?,
        people,
        action: path,
    })?;
    Ok((status, page).into_response())
}

async fn person_page(
    request: &OrgRequest,
    admin: &AdminAccess,
    error: Option<String>,
) -> PageResult {
    let list = people::list(admin).await?;
    let username = people::current_username(admin, request.path_param("username")).await?;
    let person = username.and_then(|username| list.find(&username));
    let person = person.ok_or(PageError::NotFound)?;
    let suggestions = (list.suggestions.iter())
        .filter(|pair| [&pair.username, &pair.other].contains(&&person.username));
    let status = status(error.as_ref());
    let page = render(PersonPage {
        layout: Layout {
            title: person.name().to_owned(),
            ..SettingsTab::People.layout(request)
        },
        error,
        person,
        suggestions: suggested_pairs(&list, suggestions),
        others: (list.people.iter())
            .filter(|other| other.username != person.username)
            .collect(),
        form: request.params(),
        action: person_path(request, &person.username),
    })?;
    Ok((status, page).into_response())
}

pub async fn list_people(AdminRequest(request, admin): AdminRequest) -> PageResult {
    people_page(&request, &admin, None).await
}

pub async fn show_person(AdminRequest(request, admin): AdminRequest) -> PageResult {
    person_page(&request, &admin, None).await
}

fn parse_correction(params: &Params) -> Result<Correction, InvalidParam> {
    let username = params.raw("username").to_owned();
    let other = params.raw("other").to_owned();
    Ok(match params.raw("action") {
        "join" => Correction::Join {
            username,
            others: vec![other],
        },
        "split" => Correction::Split { username },
        "keep_apart" => Correction::KeepApart { username, other },
        "rename" => Correction::Rename {
            username,
            name: params.get("name").map(str::to_owned),
        },
        "mark" => Correction::SetBotOverride {
            username,
            mark: params.parse_with("mark", "bot, person or empty", |value| match value {
                "bot" => Some(BotOverride::Bot),
                "person" => Some(BotOverride::Person),
                _ => None,
            })?,
        },
        _ => {
            return Err(InvalidParam {
                name: "action",
                expected: "join, split, keep_apart, rename or mark",
            });
        }
    })
}

/// Applies the form's correction, and returns how many changes moved or why it was rejected.
async fn apply_correction(
    request: &OrgRequest,
    admin: &AdminAccess,
) -> Result<Result<usize, String>, PageError> {
    match people::correct(admin, &parse_correction(request.params())?).await {
        Err(StoreError::InvalidInput(message)) => Ok(Err(sentence(&message))),
        moved => Ok(Ok(moved?)),
    }
}

pub async fn correct_people(AdminRequest(request, admin): AdminRequest) -> PageResult {
    match apply_correction(&request, &admin).await? {
        Ok(moved) => Flash::Corrected.redirect(&SettingsTab::People.path(&request), moved),
        Err(error) => people_page(&request, &admin, Some(error)).await,
    }
}

pub async fn correct_person(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let path = person_path(&request, request.path_param("username"));
    match apply_correction(&request, &admin).await? {
        Ok(moved) => Flash::Corrected.redirect(&path, moved),
        Err(error) => person_page(&request, &admin, Some(error)).await,
    }
}
