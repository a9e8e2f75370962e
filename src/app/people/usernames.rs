//! Gives every identity a unique username that follows its current name or login.

use std::collections::HashMap;

use super::profile::IdentityProfile;
use crate::text::fold_case;

/// Returns a username for each identity. A duplicate gets a numeric suffix, and keeps it for as
/// long as the plain username is taken.
pub fn assign(profiles: &[IdentityProfile<'_>], is_pinned: &[bool]) -> Vec<String> {
    let mut logins: Vec<String> = profiles
        .iter()
        .map(|profile| profile.row.resolved.login.clone())
        .collect();
    let mut holders: HashMap<String, usize> = (logins.iter().enumerate())
        .map(|(at, login)| (fold_case(login), at))
        .collect();
    let mut order: Vec<usize> = (0..profiles.len()).filter(|&at| !is_pinned[at]).collect();
    order.sort_by_key(|&at| profiles[at].kind());
    // The second pass hands out the usernames that the first one freed.
    for &at in order.iter().chain(&order) {
        let current = logins[at].clone();
        let preferred = profiles[at].preferred_login.as_ref().unwrap_or(&current);
        let holds_current = holders.get(&fold_case(&current)) == Some(&at);
        let can_take = holders.get(&fold_case(preferred)).is_none_or(|&holder| {
            holder == at || (!is_pinned[holder] && profiles[at].kind() < profiles[holder].kind())
        });
        let login = if can_take {
            preferred.clone()
        } else if holds_current && is_numbered(&current, preferred) {
            continue;
        } else {
            let mut numbered = (2..).map(|number| format!("{preferred}-{number}"));
            numbered
                .find(|login| !holders.contains_key(&fold_case(login)))
                .unwrap_or_default()
        };
        if holds_current {
            holders.remove(&fold_case(&current));
        }
        holders.insert(fold_case(&login), at);
        logins[at] = login;
    }
    logins
}

fn is_numbered(login: &str, base: &str) -> bool {
    (login.rsplit_once('-'))
        .is_some_and(|(start, number)| start == base && number.parse::<u32>().is_ok())
}
