//! Identities, bots and agents, and the corrections that admins make.

mod bots;
mod corrections;
mod joining;
mod pages;

use serde_json::Value;

use crate::import::Project;
use crate::support::database::Engine;

/// Imports one commit by each author. The first is titled `0`, and has 20 effective lines.
async fn with_imported_authors(engine: Engine, authors: &[&str]) -> Project {
    let p = Project::new(engine).await;
    for (index, author) in authors.iter().enumerate() {
        p.write(author, &index.to_string(), &format!("file{index}"), 20);
    }
    p.import().await;
    p
}

impl Project {
    /// Returns the username that each counted change is credited to, ordered by title.
    async fn credited(&self) -> Vec<String> {
        let rows = self
            .select("local", "c.title || '|' || p.login", "c.counted")
            .await;
        rows.iter()
            .map(|row| row.split_once('|').unwrap().1.to_owned())
            .collect()
    }

    async fn people(&self) -> Value {
        self.cli()
            .run("people list --org local --json")
            .await
            .json()
    }

    async fn person(&self, username: &str) -> Value {
        let people = self.people().await;
        let found = people["people"]
            .as_array()
            .unwrap()
            .iter()
            .find(|person| person["username"] == username);
        found
            .unwrap_or_else(|| panic!("{username} is not in {people:#}"))
            .clone()
    }

    /// Returns each pair of usernames that is suggested for joining, sorted.
    async fn suggestions(&self) -> Vec<String> {
        let people = self.people().await;
        let pair = |suggestion: &Value| {
            let mut pair = ["username", "other"].map(|key| suggestion[key].as_str().unwrap());
            pair.sort_unstable();
            pair.join(" ")
        };
        let mut pairs: Vec<String> = people["suggestions"]
            .as_array()
            .unwrap()
            .iter()
            .map(pair)
            .collect();
        pairs.sort();
        pairs
    }

    /// Runs a `tonnage people` subcommand, such as `join a b`.
    async fn run_people(&self, arguments: &str) {
        self.cli()
            .run(&format!("people {arguments} --org local"))
            .await
            .ok();
    }
}
