//! The limits on teams, and the rules that every set of teams must follow.

use std::collections::HashMap;

use jiff::civil::Date;
use unicode_normalization::UnicodeNormalization;

use super::{find, invalid};
use crate::model::{MemberPeriod, TeamDefinition};
use crate::store::Result;
use crate::text::{self, fold_case};

pub const MAX_TEAMS: usize = 2_000;
pub const MAX_MEMBERSHIPS: usize = 50_000;
pub const MAX_DEPTH: usize = 20;
/// Applies to team names and usernames.
pub const MAX_NAME_CHARS: usize = 255;
/// Reports use "No team" for work outside every team. `.` and `..` cannot be segments of a URL
/// path.
const RESERVED_NAMES: [&str; 3] = ["no team", ".", ".."];
/// A year outside this range is a typing error.
const YEARS: std::ops::RangeInclusive<i16> = 1970..=9999;

/// Composes accents and collapses whitespace, so that names which look the same are the same.
pub fn normalize(name: &str) -> String {
    let words: Vec<&str> = name.split_whitespace().collect();
    words.join(" ").nfc().collect()
}

fn check_name(name: String, subject: &str) -> Result<String> {
    let shown = text::truncate(&name, 60);
    if name.is_empty() {
        invalid(format!("a {subject} cannot be empty"))
    } else if name.chars().count() > MAX_NAME_CHARS {
        invalid(format!(
            "invalid {subject} {shown:?}: expected at most {MAX_NAME_CHARS} characters"
        ))
    } else if name.contains(',') {
        invalid(format!(
            "invalid {subject} {shown:?}: remove the comma, which separates names in filters"
        ))
    } else if name.contains(is_invisible) {
        invalid(format!(
            "invalid {subject} {shown:?}: remove the invisible character"
        ))
    } else {
        Ok(name)
    }
}

/// True for control characters, and for those that hide or reorder text.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200b}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

pub fn team_name(entered: &str) -> Result<String> {
    let name = check_name(normalize(entered), "team name")?;
    if RESERVED_NAMES.contains(&fold_case(&name).as_str()) {
        return invalid(format!(
            "the team name {name:?} is reserved; choose another"
        ));
    }
    Ok(name)
}

pub fn username(entered: &str) -> Result<String> {
    let bare = entered.trim().trim_start_matches('@');
    check_name(normalize(bare), "username")
}

/// Accepts only `YYYY-MM-DD`, because other orders are ambiguous.
pub fn parse_date(entered: &str) -> Result<Date> {
    match Date::strptime("%Y-%m-%d", entered.trim()) {
        Ok(date) if YEARS.contains(&date.year()) => Ok(date),
        _ => invalid(format!(
            "invalid date {:?}: expected a year from 1970, a month and a day, such as 2026-03-31",
            text::truncate(entered, 40)
        )),
    }
}

pub fn check_period(username: &str, period: MemberPeriod) -> Result<()> {
    match period.from.zip(period.to) {
        Some((from, to)) if to < from => invalid(format!(
            "the last day of {username} ({to}) is before their first day ({from})"
        )),
        _ => Ok(()),
    }
}

pub fn validate(teams: &[TeamDefinition]) -> Result<()> {
    if teams.len() > MAX_TEAMS {
        return invalid(format!(
            "too many teams: {}, and the limit is {MAX_TEAMS}",
            teams.len()
        ));
    }
    let memberships: usize = teams.iter().map(|team| team.members.len()).sum();
    if memberships > MAX_MEMBERSHIPS {
        return invalid(format!(
            "too many memberships: {memberships}, and the limit is {MAX_MEMBERSHIPS}"
        ));
    }
    let mut by_name = HashMap::new();
    for team in teams {
        if by_name.insert(fold_case(&team.name), team).is_some() {
            return invalid(format!(
                "there is already a team named {:?}; names must differ by more than case",
                team.name
            ));
        }
        for member in &team.members {
            check_period(member.username(), member.period)?;
        }
    }
    teams
        .iter()
        .try_for_each(|team| check_ancestors(team, &by_name))
}

fn check_ancestors(
    team: &TeamDefinition,
    by_name: &HashMap<String, &TeamDefinition>,
) -> Result<()> {
    let mut path = vec![team.name.as_str()];
    let mut current = team;
    while let Some(name) = &current.parent {
        let Some(parent) = by_name.get(&fold_case(name)) else {
            return invalid(format!(
                "unknown parent {name:?} of the team {:?}; define that team, or correct the name",
                current.name
            ));
        };
        let repeated = path.iter().position(|seen| *seen == parent.name);
        path.push(&parent.name);
        if let Some(start) = repeated {
            return invalid(format!(
                "the teams form a cycle: {}; change one of these parents",
                path[start..].join(" → ")
            ));
        }
        if path.len() > MAX_DEPTH {
            return invalid(format!(
                "the team {:?} is nested more than {MAX_DEPTH} levels deep",
                team.name
            ));
        }
        current = parent;
    }
    Ok(())
}

/// True if an admin may give the team this parent. GitHub decides how synced teams are nested, but
/// one that is at the top there can be placed under a manual team.
pub fn may_move(teams: &[TeamDefinition], team: &TeamDefinition, parent: Option<&str>) -> bool {
    let is_synced = |name: Option<&str>| {
        let parent = name.and_then(|name| find(teams, name));
        parent.is_some_and(TeamDefinition::is_synced)
    };
    let current = team.parent.as_deref();
    !team.is_synced()
        || current.map(fold_case) == parent.map(fold_case)
        || !(is_synced(current) || is_synced(parent))
}
