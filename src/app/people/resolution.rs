//! Derives people from identities. This is a pure function of stored facts and corrections, so the
//! result does not depend on the order of imports, and every correction can be undone.
//!
//! Automatic rules first form *clusters*, strongest rule first. They never put two GitHub ids, or
//! two identities that an admin separated, in one cluster. Admins' joins then link whole clusters.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::names::full_name_key;
use super::profile::IdentityProfile;
use super::usernames;
use crate::model::{ContributorId, IdentityKind};
use crate::store::{BotOverride, JoinReason, PeopleData, ResolvedIdentity};
use crate::text::fold_case;

pub struct Resolution {
    /// One entry for each of `PeopleData::identities`, in the same order.
    pub resolved: Vec<ResolvedIdentity>,
    /// For each identity except a primary one, the index of the identity that it was joined
    /// through.
    pub parents: Vec<Option<usize>>,
}

/// A union-find structure over the indexes of identities.
struct Groups<'a> {
    profiles: &'a [IdentityProfile<'a>],
    /// Each identity's group, as an index into `members`.
    group_of: Vec<usize>,
    /// The identities in each group. A group that was merged into another is empty.
    members: Vec<Vec<usize>>,
    /// The joins that were made, in both directions. They form a forest.
    links: Vec<Vec<(usize, JoinReason)>>,
    /// The pairs of identities that an admin split or kept apart.
    separations: HashSet<(ContributorId, ContributorId)>,
}

impl<'a> Groups<'a> {
    fn new(profiles: &'a [IdentityProfile<'a>], data: &PeopleData) -> Self {
        Self {
            profiles,
            group_of: (0..profiles.len()).collect(),
            members: (0..profiles.len()).map(|index| vec![index]).collect(),
            links: vec![Vec::new(); profiles.len()],
            separations: data.separations.iter().copied().collect(),
        }
    }

    fn group_members(&self, index: usize) -> impl Iterator<Item = &IdentityProfile<'a>> + Clone {
        self.members[self.group_of[index]]
            .iter()
            .map(|&member| &self.profiles[member])
    }

    fn has_account(&self, index: usize) -> bool {
        self.group_members(index)
            .any(|member| member.kind() == IdentityKind::Account)
    }

    fn are_separated(&self, a: usize, b: usize) -> bool {
        !self.separations.is_empty()
            && self.group_members(a).any(|a| {
                self.group_members(b).any(|b| {
                    self.separations.contains(&(a.row.id, b.row.id))
                        || self.separations.contains(&(b.row.id, a.row.id))
                })
            })
    }

    /// Merges the groups of two identities, unless an automatic join is not allowed between them.
    /// Returns true if the two are now in one group.
    fn join(&mut self, a: usize, b: usize, reason: JoinReason) -> bool {
        let mut groups = [self.group_of[a], self.group_of[b]];
        if groups[0] == groups[1] {
            return true;
        }
        if reason != JoinReason::Admin
            && ((self.has_account(a) && self.has_account(b)) || self.are_separated(a, b))
        {
            return false;
        }
        groups.sort_by_key(|&group| self.members[group].len());
        let [smaller, larger] = groups;
        for member in std::mem::take(&mut self.members[smaller]) {
            self.group_of[member] = larger;
            self.members[larger].push(member);
        }
        self.links[a].push((b, reason));
        self.links[b].push((a, reason));
        true
    }

    /// Joins the identities that share a login or a name.
    fn join_all(&mut self, matching: &[usize], reason: JoinReason) {
        let accounts: HashSet<usize> = (matching.iter())
            .filter(|&&index| self.has_account(index))
            .map(|&index| self.group_of[index])
            .collect();
        // If several accounts match, nothing says which of them the others belong to.
        let candidates: Vec<usize> = (matching.iter().copied())
            .filter(|&index| accounts.len() <= 1 || !self.has_account(index))
            .collect();
        // `anchors` holds one identity from each group that could not be joined to an earlier one.
        let mut anchors: Vec<usize> = Vec::new();
        for index in candidates {
            if !anchors
                .iter()
                .any(|&anchor| self.join(anchor, index, reason))
            {
                anchors.push(index);
            }
        }
    }

    fn join_automatically(&mut self, index_by_id: &HashMap<ContributorId, usize>) {
        let profiles = self.profiles;
        let split_off: HashSet<ContributorId> =
            self.separations.iter().map(|(id, _)| *id).collect();
        // An identity that was split off comes last, so that a new identity with the same name
        // joins the person that it was split from.
        let mut order: Vec<usize> = (0..profiles.len())
            .filter(|&index| !profiles[index].row.key.is_ghost())
            .collect();
        order.sort_by_key(|&index| {
            (
                split_off.contains(&profiles[index].row.id),
                &profiles[index].row.key,
            )
        });
        let mut by_login = BTreeMap::<&str, Vec<usize>>::new();
        let mut by_name = BTreeMap::<(String, bool), Vec<usize>>::new();
        for index in order {
            let profile = &profiles[index];
            for &target in profile
                .mailmap_targets
                .iter()
                .filter_map(|id| index_by_id.get(id))
            {
                self.join(index, target, JoinReason::Mailmap);
            }
            for login in &profile.logins {
                by_login.entry(login).or_default().push(index);
            }
            // A name that `.mailmap` replaces may be somebody else's.
            if let Some(name) = profile.name().and_then(full_name_key)
                && profile.mailmap_targets.is_empty()
            {
                by_name
                    .entry((name, profile.looks_like_bot))
                    .or_default()
                    .push(index);
            }
        }
        for matching in by_login.values() {
            self.join_all(matching, JoinReason::SameLogin);
        }
        for matching in by_name.values() {
            self.join_all(matching, JoinReason::SameName);
        }
    }
}

pub fn resolve(data: &PeopleData) -> Resolution {
    let profiles = IdentityProfile::all(data);
    let index_by_id: HashMap<ContributorId, usize> = (profiles.iter().enumerate())
        .map(|(index, profile)| (profile.row.id, index))
        .collect();
    let mut groups = Groups::new(&profiles, data);
    groups.join_automatically(&index_by_id);
    let clusters = groups.group_of.clone();
    // An identity that an admin joined others into keeps its username.
    let mut is_pinned = vec![false; profiles.len()];
    for (index, profile) in profiles.iter().enumerate() {
        if let Some(&target) = profile.row.joined_to.and_then(|id| index_by_id.get(&id)) {
            groups.join(index, target, JoinReason::Admin);
            is_pinned[target] = true;
        }
    }
    let logins = usernames::assign(&profiles, &is_pinned);
    let mut resolution = Resolution {
        resolved: (profiles.iter().zip(&logins))
            .map(|(profile, login)| ResolvedIdentity {
                login: login.clone(),
                display_name: profile.name().map(str::to_owned),
                is_bot: profile.looks_like_bot,
                person_id: None,
                join_reason: None,
            })
            .collect(),
        parents: vec![None; profiles.len()],
    };
    let is_imported = !data.name_usages.is_empty();
    for members in groups.members.iter().filter(|members| !members.is_empty()) {
        let primary = choose_primary(&profiles, members, &logins, &is_pinned, is_imported);
        let mut cluster: Vec<usize> = members
            .iter()
            .copied()
            .filter(|&index| clusters[index] == clusters[primary])
            .collect();
        cluster.sort_by_key(|&index| (index != primary, index));
        let cluster: Vec<&IdentityProfile<'_>> =
            cluster.into_iter().map(|index| &profiles[index]).collect();
        let is_bot = match cluster.iter().find_map(|profile| profile.row.marked_as) {
            Some(mark) => mark == BotOverride::Bot,
            None => is_bot(&cluster),
        };
        resolution.resolved[primary].display_name =
            display_name(&cluster, is_imported).map(str::to_owned);
        let mut unvisited = vec![primary];
        while let Some(index) = unvisited.pop() {
            resolution.resolved[index].is_bot = is_bot;
            for &(next, reason) in &groups.links[index] {
                if resolution.parents[index] != Some(next) {
                    resolution.parents[next] = Some(index);
                    resolution.resolved[next].person_id = Some(profiles[primary].row.id);
                    resolution.resolved[next].join_reason = Some(reason);
                    unvisited.push(next);
                }
            }
        }
    }
    resolution
}

/// Chooses the identity whose username the person goes by.
fn choose_primary(
    profiles: &[IdentityProfile<'_>],
    members: &[usize],
    logins: &[String],
    is_pinned: &[bool],
    is_imported: bool,
) -> usize {
    let rank = |&index: &usize| {
        let profile = &profiles[index];
        let has_left_history = is_imported && profile.preferred_login.is_none();
        (
            profile.row.joined_to.is_some(),
            !is_pinned[index],
            has_left_history,
            !profile.mailmap_targets.is_empty(),
            profile.kind(),
            logins[index].len(),
            &logins[index],
        )
    };
    let best = members.iter().copied().min_by_key(rank).unwrap_or_default();
    // Prefer `ada-king` to `ada-king-2` as the person's username, whichever identity was seen
    // first.
    let preferred = profiles[best]
        .preferred_login
        .as_deref()
        .filter(|_| !is_pinned[best])
        .map(fold_case);
    let holder = members
        .iter()
        .copied()
        .find(|&index| Some(fold_case(&logins[index])) == preferred);
    holder.unwrap_or(best)
}

/// True if the cluster's first identity that `.mailmap` does not replace looks like a bot.
/// `cluster` starts with the primary identity.
fn is_bot(cluster: &[&IdentityProfile<'_>]) -> bool {
    let canonical = cluster
        .iter()
        .find(|profile| profile.mailmap_targets.is_empty());
    canonical.unwrap_or(&cluster[0]).looks_like_bot
}

/// Returns an admin's custom name, or else the name on GitHub, or else the best name in the
/// cluster. `cluster` starts with the primary identity.
fn display_name<'a>(cluster: &[&IdentityProfile<'a>], is_imported: bool) -> Option<&'a str> {
    let custom = cluster
        .iter()
        .find_map(|profile| profile.row.custom_name.as_deref());
    let github_name = cluster[0].name().filter(|_| !is_imported);
    let best = cluster
        .iter()
        .filter_map(|profile| profile.names.first())
        .max();
    custom.or(github_name).or(best.map(|name| name.text))
}
