use anyhow::Result;

use super::console::print;
use super::options::OrgOption;
use crate::app::access;
use crate::app::adjustments::{self, AdjustmentRequest, MAX_SCORE};
use crate::config::Vars;
use crate::model::{ChangeId, Note};
use crate::render::words::plain;

/// Exclude a change, credit it to someone else or set its score, with a reason
///
/// The computed score is kept. An adjustment survives rescores and imports, and shows on the
/// change's page, in its check run and in the API.
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("action").required(true),
    after_help = "Examples:\n  tonnage adjust --org acme 812 --score 5 --reason \"Copied from the old repository\"\n  tonnage adjust --org acme 812 --undo --reason \"It was new work\""
)]
pub struct Args {
    #[command(flatten)]
    org: OrgOption,
    /// The change's id in the API and in the URL of its page, not the pull request's number
    id: i64,
    /// Exclude the change from all totals
    #[arg(long, group = "action")]
    exclude: bool,
    /// Credit it to this person
    #[arg(long, value_name = "USERNAME", group = "action")]
    credit: Option<String>,
    /// Set its score, from 0 to 100
    #[arg(long, value_name = "N", group = "action", value_parser = clap::value_parser!(u8).range(..=i64::from(MAX_SCORE)))]
    score: Option<u8>,
    /// Remove all of its adjustments
    #[arg(long, group = "action")]
    undo: bool,
    /// The reason, in at most 1,000 characters; everyone who can see the change can read it
    #[arg(long, value_name = "TEXT")]
    reason: String,
}

pub async fn run(args: Args, vars: &Vars) -> Result<()> {
    let reason = Note::parse("reason", &args.reason).map_err(anyhow::Error::msg)?;
    let (request, verb) = match (args.credit, args.score) {
        (Some(username), _) => (AdjustmentRequest::Credit { username }, "Re-credited"),
        (_, Some(score)) => (AdjustmentRequest::Score(score), "Set the score of"),
        _ if args.exclude => (AdjustmentRequest::Exclude, "Excluded"),
        _ => (AdjustmentRequest::Undo, "Undid the adjustments of"),
    };
    let (store, org) = args.org.open(vars).await?;
    let admin = access::for_operator(&store, org).await?;
    let id = ChangeId(args.id);
    adjustments::adjust(&admin, id, &request, &reason).await?;
    let change = admin.scope().change(id).await?;
    let name =
        change.map(|change| format!("{} {}: {}", change.repo, change.reference(), change.title));
    print(format!("{verb} {}\n", plain(&name.unwrap_or_default())))
}
