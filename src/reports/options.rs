//! The values that a filter's picker offers.

use super::{GroupBy, NO_TEAM};
use crate::store::{Result, Scope};
use crate::text::fold_case;

pub const MAX_OPTIONS: usize = 30;

#[derive(Debug, serde::Serialize)]
pub struct FilterOption {
    /// The value to pass to the filter.
    pub value: String,
    pub label: String,
}

impl FilterOption {
    pub fn named(name: &str) -> Self {
        Self {
            value: name.to_owned(),
            label: name.to_owned(),
        }
    }
}

/// Returns up to [`MAX_OPTIONS`] teams, repositories or people whose name contains the text. Names
/// that start with the text come first.
pub async fn search(scope: &Scope, group_by: GroupBy, text: &str) -> Result<Vec<FilterOption>> {
    let mut options: Vec<FilterOption> = match group_by {
        GroupBy::Team => {
            let teams = scope.teams().await?;
            let names = teams.iter().map(|team| &*team.name).chain([NO_TEAM]);
            names.map(FilterOption::named).collect()
        }
        GroupBy::Repository => {
            let repos = scope.history().await?.repos;
            let names = repos.iter().map(|repo| &*repo.name);
            names.map(FilterOption::named).collect()
        }
        GroupBy::Contributor => {
            scope.require_everyone()?;
            let mut people = scope.all_people().await?;
            people.sort_by_cached_key(|person| fold_case(person.name()));
            let option = |person: crate::store::Person| FilterOption {
                label: person.name().to_owned(),
                value: person.login,
            };
            people.into_iter().map(option).collect()
        }
        GroupBy::Kind | GroupBy::Ai | GroupBy::Tier => Vec::new(),
    };
    let text = fold_case(text);
    let match_position = |option: &FilterOption| {
        let names = [&option.label, &option.value].into_iter();
        names.filter_map(|name| fold_case(name).find(&text)).min()
    };
    options.dedup_by(|a, b| a.value == b.value);
    options.retain(|option| match_position(option).is_some());
    options.sort_by_cached_key(|option| match_position(option) != Some(0));
    options.truncate(MAX_OPTIONS);
    Ok(options)
}
