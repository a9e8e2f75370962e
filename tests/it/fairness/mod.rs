//! Score context, flags, adjustments, privacy, erasure, and previews of settings.

mod adjustments;
mod context;
mod erasure;
mod flags;
mod privacy;
mod trial;

use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::support::program::RunOutput;
use crate::tester::{DEFAULT_PULL, MergedPull, Tester};

/// Logins that are not part of any other text. The first three are the team Core, and the last is
/// the team Solo.
pub const PEOPLE: [&str; 4] = ["quillon", "zephyra", "vortigo", "xanthex"];

/// Starts a server where each of [`PEOPLE`] is a member and has one change that scores 20. The
/// changes have the ids 1 to 4.
pub async fn with_four_people(engine: Engine) -> Tester {
    let t = Tester::start_with(engine, |model| {
        let limit = crate::support::vars(&[("TONNAGE_API_RATE_PER_MINUTE", "10000")]);
        [model.vars("anthropic"), limit].concat()
    })
    .await;
    let now = t.clock.now().to_string();
    for author in PEOPLE {
        t.github.join("acme", author, "active", "member");
        let body = format!("Signed-off-by: {author}");
        t.add_merged(&[MergedPull {
            author,
            body: &body,
            at: &now,
            lines: 100,
            ..DEFAULT_PULL
        }])
        .await;
    }
    let teams = r#"
        [[teams]]
        name = "Core"
        members = [{ username = "quillon" }, { username = "zephyra" }, { username = "vortigo" }]
        [[teams]]
        name = "Solo"
        members = [{ username = "xanthex" }]"#;
    crate::reports::set_teams(&t, teams).await;
    t
}

impl Tester {
    /// Runs `tonnage adjust`. `action` is the change's id and the options, such as `1 --score 5`.
    pub async fn adjust(&self, action: &str, reason: &str) -> RunOutput {
        let mut arguments = vec!["adjust", "--org", "acme", "--reason", reason];
        arguments.extend(action.split(' '));
        let output = self.cli().run_with(&arguments).await;
        self.settle().await;
        output
    }

    pub async fn total_points(&self) -> serde_json::Value {
        self.api("report").await["rows"][0]["points"].clone()
    }
}

impl Visitor {
    /// Signs in with a read-only login link for `acme`.
    pub async fn viewer(t: &Tester) -> Self {
        let visitor = Self::new(&t.origin);
        let link = t.cli().run("login-link --viewer --org acme").await.ok();
        visitor.read(link.trim()).await;
        visitor
    }
}
