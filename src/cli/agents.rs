use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

use super::AlreadyReported;
use super::console::{self, note, print, print_json};
use super::options::{ModelOptions, OutputFormat};
use crate::agents::Target;
use crate::agents::audit::audit;
use crate::agents::files::{Content, Edit, Workspace};
use crate::agents::init::{self, Draft};
use crate::agents::sync;
use crate::config::Vars;
use crate::git;
use crate::llm::{Ledger, Models, StopReason, retry};
use crate::render;
use crate::render::words::plain;
use crate::text::{is_binary, pluralize};

/// Audit the instructions for AI agents in a repository, and keep each tool's copy in sync
#[derive(clap::Subcommand)]
#[command(
    after_help = "Examples:\n  tonnage agents audit\n  tonnage agents init\n  tonnage agents sync --to claude,cursor"
)]
pub enum Command {
    /// Grade the configuration, and suggest fixes; needs no model and writes nothing
    #[command(
        after_help = "Examples:\n  tonnage agents audit\n  tonnage agents audit --compare origin/main --fail-below 70"
    )]
    Audit(AuditArgs),
    /// Generate each tool's files from AGENTS.md and .agents
    #[command(
        after_help = "Examples:\n  tonnage agents sync --to claude,cursor\n  tonnage agents sync --check"
    )]
    Sync(SyncArgs),
    /// Create AGENTS.md and .agents from existing files, or draft a new AGENTS.md
    ///
    /// A configured model improves the draft. It is shown the directory names, the manifests and
    /// the README.
    #[command(
        after_help = "Example:\n  tonnage agents init --provider estimate    Draft with no model"
    )]
    Init {
        #[command(flatten)]
        location: Location,
        #[command(flatten)]
        model: ModelOptions,
    },
    /// Undo the last sync or init, except for files edited since
    #[command(after_help = "Example:\n  tonnage agents undo")]
    Undo(Location),
}

#[derive(clap::Args)]
pub struct Location {
    /// The root of the repository
    #[arg(value_name = "DIR", default_value = ".")]
    directory: PathBuf,
}

#[derive(clap::Args)]
pub struct AuditArgs {
    #[command(flatten)]
    location: Location,
    /// Audit this revision instead of the working directory
    #[arg(long, value_name = "REV")]
    rev: Option<String>,
    /// Also show what changed since this revision
    #[arg(long, value_name = "REV")]
    compare: Option<String>,
    /// Comma-separated tools to audit for, instead of those detected
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    agent: Vec<Target>,
    /// Exit with 1 if the score is lower
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(0..=100))]
    fail_below: Option<u32>,
    /// Print JSON; the same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[arg(long, value_enum, default_value_t)]
    format: OutputFormat,
}

#[derive(clap::Args)]
pub struct SyncArgs {
    #[command(flatten)]
    location: Location,
    /// Comma-separated tools to sync, instead of those detected
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    to: Vec<Target>,
    /// Write nothing, and exit with 1 if anything is out of sync
    #[arg(long)]
    check: bool,
    /// Write nothing, and show the diff
    #[arg(long)]
    dry_run: bool,
}

pub async fn run(command: Command, vars: &Vars) -> Result<()> {
    match command {
        Command::Audit(args) => run_audit(args),
        Command::Sync(args) => run_sync(args),
        Command::Init { location, model } => run_init(&location.directory, &model, vars).await,
        Command::Undo(location) => {
            let undone = sync::undo(Workspace::open(&location.directory)?)?;
            undone.edited_since.iter().for_each(|path| {
                note(plain(&format!(
                    "{path} was edited since, so it was not restored."
                )))
            });
            print(format_edits(&undone.restored))
        }
    }
}

fn run_audit(args: AuditArgs) -> Result<()> {
    let directory = &args.location.directory;
    let audit_revision = |revision: &String| {
        git::view_of_revision(directory, revision).map(|view| audit(&view, &args.agent))
    };
    let base = args.compare.as_ref().map(audit_revision).transpose()?;
    let result = match &args.rev {
        Some(revision) => audit_revision(revision)?,
        None => audit(&git::view_of_folder(directory)?, &args.agent),
    };
    if args.json || args.format == OutputFormat::Json {
        let mut json = serde_json::to_value(&result)?;
        if let Some(base) = &base {
            json["base"] = serde_json::to_value(base)?;
            json["delta"] = (i64::from(result.score) - i64::from(base.score)).into();
        }
        print_json(&json)?;
    } else if args.format == OutputFormat::Markdown {
        print(match &base {
            Some(base) => render::audit::markdown(base, &result),
            None => render::audit::markdown_summary(&result),
        })?;
    } else {
        print(render::audit::terminal(&result, base.as_ref()))?;
    }
    match args.fail_below.filter(|minimum| result.score < *minimum) {
        Some(minimum) => bail!("the score {} is below {minimum}", result.score),
        None => Ok(()),
    }
}

fn run_sync(args: SyncArgs) -> Result<()> {
    let mut workspace = Workspace::open(&args.location.directory)?;
    let targets = if args.to.is_empty() {
        sync::detect(&workspace)?
    } else {
        args.to
    };
    sync::plan(&mut workspace, &targets)?
        .iter()
        .for_each(|warning| note(plain(warning)));
    let edits: Vec<_> = workspace.edits().cloned().collect();
    if edits.is_empty() {
        return print(format!(
            "In sync for {}.\n",
            targets
                .iter()
                .map(|target| target.name())
                .collect::<Vec<_>>()
                .join(", ")
        ));
    }
    match (args.dry_run, args.check) {
        (false, false) => return print(format_edits(&sync::commit(workspace)?)),
        (true, _) => print(edits.iter().map(diff).collect::<String>())?,
        (false, true) => print(
            edits
                .iter()
                .map(|edit| format!("out of sync  {}\n", plain(&edit.path)))
                .collect::<String>(),
        )?,
    }
    if args.check {
        note("Run `tonnage agents sync`, and commit the result.");
        return Err(AlreadyReported.into());
    }
    Ok(())
}

async fn run_init(directory: &Path, model: &ModelOptions, vars: &Vars) -> Result<()> {
    let mut workspace = Workspace::open(directory)?;
    init::import_existing(&mut workspace)?
        .iter()
        .for_each(|warning| note(plain(warning)));
    if init::needs_draft(&workspace)? {
        let mut view = git::view_of_folder(directory)?;
        let root = directory.canonicalize()?;
        let name = root.file_name().unwrap_or_default().to_string_lossy();
        // Building the prompt once makes the view request the files that the draft reads.
        Draft {
            name: &name,
            view: &view,
        }
        .prompt();
        git::fill_from_folder(&mut view, directory)?;
        let draft = Draft {
            name: &name,
            view: &view,
        };
        let text = match model.setup(vars)?.models {
            Some(models) => improve_draft(&models, &draft).await?,
            None => draft.text(),
        };
        init::save_draft(&mut workspace, text)?;
    }
    let edits = sync::commit(workspace)?;
    print(format_edits(&edits))?;
    note(if edits.is_empty() {
        "The source is already complete."
    } else {
        "Review AGENTS.md, then run `tonnage agents sync`."
    });
    Ok(())
}

async fn improve_draft(models: &Models, draft: &Draft<'_>) -> Result<String> {
    models.discover_window(models.primary().as_str()).await;
    let request = models.request(
        models.primary(),
        init::INSTRUCTIONS.to_owned(),
        draft.prompt(),
    );
    let mut backoff = retry::Backoff::default();
    let mut ledger = Ledger::default();
    let hint = "Nothing was written; --provider estimate drafts with no model";
    let reply = loop {
        match models
            .call(&request, Some(&mut console::print_chunk), &mut ledger)
            .await
        {
            Ok(reply) => break reply,
            Err(failure) => backoff
                .wait_before_retry(failure)
                .await
                .map_err(|failure| anyhow!("{failure}. {} {hint}", failure.kind.remedy()))?,
        }
    };
    note("");
    let (text, removed_lines) = draft.remove_invalid_lines(&reply.text);
    if reply.stop != StopReason::Complete || text.trim().is_empty() {
        bail!("{} did not finish a draft. {hint}", models.primary());
    }
    if removed_lines > 0 {
        note(format_args!(
            "Removed {} that referenced a missing path or command.",
            pluralize(removed_lines, "line")
        ));
    }
    Ok(text)
}

fn format_edits(edits: &[Edit]) -> String {
    let line = |edit: &Edit| {
        let verb = match (&edit.before, &edit.after) {
            (None, _) => "created",
            (_, None) => "removed",
            _ => "updated",
        };
        format!("{verb}  {}\n", plain(&edit.path))
    };
    edits.iter().map(line).collect()
}

fn diff(edit: &Edit) -> String {
    let name = |side: &Option<Content>, prefix| {
        side.as_ref().map_or("/dev/null".to_owned(), |_| {
            format!("{prefix}/{}", plain(&edit.path))
        })
    };
    let [before, after] = [&edit.before, &edit.after]
        .map(|side| side.as_ref().map(Content::text).unwrap_or_default());
    let hunks = if is_binary(before.as_bytes()) || is_binary(after.as_bytes()) {
        "Binary files differ\n".to_owned()
    } else {
        crate::scoring::diff::unified(&before, &after)
            .lines()
            .map(|line| plain(&crate::redact::mask(line)) + "\n")
            .collect()
    };
    format!(
        "--- {}\n+++ {}\n{hunks}",
        name(&edit.before, "a"),
        name(&edit.after, "b")
    )
}
