//! Gives every identity a unique username that follows its current name or login.

use std::collections::HashMap;

use super::profile::IdentityProfile;
use crate::text::fold_case;

/// Returns a username for each identity. A duplicate gets a numeric suffix, and keeps it for as
/// long as the plain username is taken. A pinned identity keeps its current username.
pub fn assign(profiles: &[IdentityProfile<'_>], is_pinned: &[bool]) -> Vec<String> {
    let mut logins: Vec<String> = profiles
        .iter()
        .map(|profile| profile.row.resolved.login.clone())
        .collect();
    let mut holders: HashMap<String, usize> = (logins.iter().enumerate())
        .map(|(index, login)| (fold_case(login), index))
        .collect();
    let mut order: Vec<usize> = (0..profiles.len())
        .filter(|&index| !is_pinned[index])
        .collect();
    order.sort_by_key(|&index| profiles[index].kind());
    // The second pass hands out the usernames that the first one freed.
    for &index in order.iter().chain(&order) {
        let current = logins[index].clone();
        let preferred = profiles[index].preferred_login.as_ref().unwrap_or(&current);
        let holds_current = holders.get(&fold_case(&current)) == Some(&index);
        let can_take = holders.get(&fold_case(preferred)).is_none_or(|&holder| {
            holder == index
                || (!is_pinned[holder] && profiles[index].kind() < profiles[holder].kind())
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
        holders.insert(fold_case(&login), index);
        logins[index] = login;
    }
    logins
}

/// True if `login` is `base` with a numeric suffix, such as `ada-2` for `ada`.
fn is_numbered(login: &str, base: &str) -> bool {
    (login.rsplit_once('-'))
        .is_some_and(|(start, number)| start == base && number.parse::<u32>().is_ok())
}
