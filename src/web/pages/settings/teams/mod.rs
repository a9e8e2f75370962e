//! The pages on which admins define teams. A form that is rejected is shown again with its values.

mod list;
mod team;

use axum::response::IntoResponse;
use http::StatusCode;

use crate::model::{TeamDefinition, TeamId};
use crate::web::pages::PageResult;
use crate::web::params::{InvalidParam, Params};
pub use list::{create_team, list_teams, request_team_sync};
pub use team::{edit_team, show_team};

/// An option of the "Parent" menu.
struct ParentOption {
    id: TeamId,
    label: String,
    is_selected: bool,
}

fn parent_options<'a>(
    teams: impl IntoIterator<Item = &'a (usize, TeamDefinition)>,
    selected: Option<TeamId>,
) -> Vec<ParentOption> {
    let option = |(depth, team): &(usize, TeamDefinition)| {
        Some(ParentOption {
            id: team.id?,
            label: "\u{a0}".repeat(depth * 3) + &team.name,
            is_selected: team.id == selected,
        })
    };
    teams.into_iter().filter_map(option).collect()
}

fn parent_param(params: &Params) -> Result<Option<TeamId>, InvalidParam> {
    params.parse_with("parent", "a team id", |id| id.parse().ok().map(TeamId))
}

fn with_status_422(page: PageResult) -> PageResult {
    Ok((StatusCode::UNPROCESSABLE_ENTITY, page?).into_response())
}
