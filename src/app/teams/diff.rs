//! Describes the difference between two sets of teams.

use std::collections::{BTreeMap, HashMap};

use crate::model::{MemberPeriod, TeamDefinition};
use crate::text::fold_case;

/// Returns one line for each change. Teams are matched by name.
pub fn describe(before: &[TeamDefinition], after: &[TeamDefinition]) -> Vec<String> {
    let mut unmatched: HashMap<String, &TeamDefinition> = (before.iter())
        .map(|team| (fold_case(&team.name), team))
        .collect();
    let mut lines = Vec::new();
    for team in after {
        let name = &team.name;
        let Some(old) = unmatched.remove(&fold_case(name)) else {
            let parent = team
                .parent
                .as_ref()
                .map(|parent| format!(" under {parent}"));
            lines.push(format!("Added team {name}{}", parent.unwrap_or_default()));
            lines.extend(describe_members(&TeamDefinition::default(), team));
            continue;
        };
        if old.name != *name {
            lines.push(format!("Renamed team {} to {name}", old.name));
        }
        if old.parent.as_deref().map(fold_case) != team.parent.as_deref().map(fold_case) {
            lines.push(match &team.parent {
                Some(parent) => format!("Moved team {name} under {parent}"),
                None => format!("Moved team {name} to the top level"),
            });
        }
        lines.extend(describe_members(old, team));
    }
    for team in before {
        if unmatched.contains_key(&fold_case(&team.name)) {
            lines.push(format!("Deleted team {}", team.name));
            let emptied = TeamDefinition {
                members: Vec::new(),
                ..team.clone()
            };
            lines.extend(describe_members(team, &emptied));
        }
    }
    lines
}

#[derive(Default)]
struct MemberChange<'a> {
    username: &'a str,
    before: Vec<MemberPeriod>,
    after: Vec<MemberPeriod>,
}

fn describe_members(old: &TeamDefinition, new: &TeamDefinition) -> Vec<String> {
    let mut changes = BTreeMap::<String, MemberChange<'_>>::new();
    for member in &old.members {
        let change = changes.entry(fold_case(member.username())).or_default();
        change.username = member.username();
        change.before.push(member.period);
    }
    for member in &new.members {
        let change = changes.entry(fold_case(member.username())).or_default();
        change.username = member.username();
        change.after.push(member.period);
    }
    let format_periods = |periods: &[MemberPeriod]| {
        let periods: Vec<String> = periods.iter().map(ToString::to_string).collect();
        periods.join(", ")
    };
    let dates_suffix = |periods: &[MemberPeriod]| match periods == [MemberPeriod::default()] {
        true => String::new(),
        false => format!(" ({})", format_periods(periods)),
    };
    let team = &new.name;
    let line = |MemberChange {
                    username,
                    before,
                    after,
                }| {
        if before.is_empty() {
            format!("{team}: added {username}{}", dates_suffix(&after))
        } else if after.is_empty() {
            format!("{team}: removed {username}{}", dates_suffix(&before))
        } else {
            format!(
                "{team}: changed {username} ({}; was {})",
                format_periods(&after),
                format_periods(&before)
            )
        }
    };
    (changes.into_values())
        .filter(|change| change.before != change.after)
        .map(line)
        .collect()
}
