//! Defining teams: in a file, on the pages, and by syncing them from GitHub.

mod file;
mod github;
mod pages;
mod people;

use std::collections::HashMap;

use crate::tester::Tester;

/// Summarizes the output of `teams show`: one line for each team, such as
/// `Product/Payments: one, two 2026-03-01..2026-06-30`.
fn summarize(shown: &str) -> Vec<String> {
    let file: toml::Table = shown.parse().unwrap();
    let mut paths = HashMap::<&str, String>::new();
    let mut lines = Vec::new();
    for team in file["teams"].as_array().unwrap() {
        let name = team["name"].as_str().unwrap();
        let path = match team.get("parent") {
            Some(parent) => format!("{}/{name}", paths[parent.as_str().unwrap()]),
            None => name.to_owned(),
        };
        let describe = |member: &toml::Value| {
            let date = |key| {
                member
                    .get(key)
                    .map(|date| date.as_datetime().unwrap().to_string())
            };
            let [from, to] = ["from", "to"].map(|key| date(key).unwrap_or_default());
            let username = member["username"].as_str().unwrap();
            format!("{username} {from}..{to}")
                .trim_end_matches(" ..")
                .to_owned()
        };
        lines.push(match team.get("members").and_then(toml::Value::as_array) {
            Some(members) => {
                let members: Vec<String> = members.iter().map(describe).collect();
                format!("{path}: {}", members.join(", "))
            }
            None => path.clone(),
        });
        paths.insert(name, path);
    }
    lines
}

impl Tester {
    /// Runs `teams set`, and returns its standard output.
    pub async fn set_teams(&self, toml: &str) -> String {
        self.cli()
            .input(toml)
            .run("teams set --org acme")
            .await
            .ok()
    }

    pub async fn show_teams(&self) -> String {
        self.cli().run("teams show --org acme").await.ok()
    }

    /// Returns the teams of `acme` in the format of [`summarize`].
    pub async fn memberships(&self) -> Vec<String> {
        summarize(&self.show_teams().await)
    }

    pub async fn start_team_sync(&self) {
        self.cli().run("teams sync --org acme").await.ok();
        self.settle().await;
    }
}
