//! Teams. No webhook is sent about them, because the App does not subscribe to those events.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::server::{ApiResult, Caller, Request, api_error, not_found};
use super::{GitHub, World};

pub struct Team {
    pub id: i64,
    pub org: i64,
    pub name: String,
    pub parent: Option<i64>,
    pub is_secret: bool,
    /// The ids of the team's direct members.
    pub members: BTreeSet<i64>,
}

impl World {
    pub fn team(&mut self, name: &str) -> &mut Team {
        let found = self.teams.iter_mut().find(|team| team.name == name);
        found.unwrap_or_else(|| panic!("GitHub has no team {name}"))
    }

    fn show_team(&self, team: &Team) -> Value {
        json!({
            "id": team.id,
            "name": team.name,
            "slug": team.name.to_lowercase().replace(' ', "-"),
            "privacy": if team.is_secret { "secret" } else { "closed" },
            "type": "organization",
        })
    }

    /// Returns the team and all teams below it.
    fn subtree(&self, id: i64) -> Vec<&Team> {
        let mut found: Vec<&Team> = self.teams.iter().filter(|team| team.id == id).collect();
        for child in self.teams.iter().filter(|team| team.parent == Some(id)) {
            found.extend(self.subtree(child.id));
        }
        found
    }

    pub(super) fn handle_teams(
        &self,
        request: &Request,
        caller: Caller,
        path: &[&str],
    ) -> ApiResult {
        let Caller::Installation(at) = caller else {
            return api_error(401, "Requires authentication");
        };
        self.require_permission("members", "read")?;
        let org = self.account(self.installations[at].account);
        let mut teams = self.teams.iter().filter(|team| team.org == org.id);
        match path {
            ["orgs", login, "teams"] if login.eq_ignore_ascii_case(&org.login) => {
                let show = |team: &Team| {
                    let parent = self
                        .teams
                        .iter()
                        .find(|other| Some(other.id) == team.parent);
                    let mut shown = self.show_team(team);
                    shown["parent"] = json!(parent.map(|parent| self.show_team(parent)));
                    shown
                };
                request.list(
                    self,
                    Self::complete_team,
                    &teams.map(show).collect::<Vec<_>>(),
                )
            }
            ["orgs", login, "teams", slug, "members"] if login.eq_ignore_ascii_case(&org.login) => {
                let team = teams
                    .find(|team| self.show_team(team)["slug"] == *slug)
                    .ok_or_else(not_found)?;
                let subtree = self.subtree(team.id);
                let members: BTreeSet<i64> = subtree
                    .iter()
                    .flat_map(|team| &team.members)
                    .copied()
                    .collect();
                let shown: Vec<Value> = members
                    .into_iter()
                    .map(|id| self.show_account(id))
                    .collect();
                request.list(self, Self::complete_user, &shown)
            }
            _ => Err(not_found()),
        }
    }
}

impl GitHub {
    pub fn create_team(&self, org: &str, name: &str, parent: Option<&str>, members: &[&str]) {
        let mut world = self.world();
        let team = Team {
            id: world.next_id(),
            org: world.user(org),
            name: name.to_owned(),
            parent: parent.map(|parent| world.team(parent).id),
            is_secret: false,
            members: members.iter().map(|login| world.user(login)).collect(),
        };
        world.teams.push(team);
    }

    /// Deletes the team and its sub-teams, as GitHub does.
    pub fn delete_team(&self, name: &str) {
        let mut world = self.world();
        let id = world.team(name).id;
        let deleted: Vec<i64> = world.subtree(id).iter().map(|team| team.id).collect();
        world.teams.retain(|team| !deleted.contains(&team.id));
    }

    pub fn join_team(&self, name: &str, login: &str) {
        let mut world = self.world();
        let user = world.user(login);
        world.team(name).members.insert(user);
    }

    pub fn leave_team(&self, name: &str, login: &str) {
        let mut world = self.world();
        let user = world.user(login);
        world.team(name).members.remove(&user);
    }
}
