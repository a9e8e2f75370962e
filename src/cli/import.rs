use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};

use super::console::{self, confirm, note, print};
use super::options::{self, ModelOptions};
use crate::app::import::{
    CloneState, Import, ImportForecast, ImportSummary, UnreadableHistory, Watcher, branch_to_import,
};
use crate::app::work_details::load_ai_tools;
use crate::app::{Context, access, people};
use crate::clock::Time;
use crate::config::Vars;
use crate::git::{self, Repository};
use crate::llm::Models;
use crate::render::words::{dollars, plain};
use crate::store::Store;
use crate::text::pluralize;
use crate::work::AiTools;

const DEFAULT_ORG: &str = "local";
const MAX_JOINS_SHOWN: usize = 10;

/// Score local repositories' history into the database, with no GitHub and no key
///
/// Reads the default branch, and splits releases and similar merges into the changes they contain.
/// Running it again adds what is new and corrects what has changed. The estimator grades unless
/// --provider names a model.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tonnage import\n  tonnage import ../api ../web --org acme-history --since 2026-01-01\n  tonnage import --provider anthropic --yes"
)]
pub struct Args {
    /// Repositories, or folders that contain repositories
    #[arg(value_name = "DIR", default_value = ".")]
    folders: Vec<PathBuf>,
    /// The local organization to import into, which is created if it is new
    #[arg(long, value_name = "SLUG", default_value = DEFAULT_ORG)]
    org: String,
    /// Skip changes merged before this date
    #[arg(long, value_name = "DATE", value_parser = options::parse_date)]
    since: Option<Time>,
    #[command(flatten)]
    model: ModelOptions,
    /// Do not ask for confirmation of the cost
    #[arg(long, short)]
    yes: bool,
}

pub async fn run(args: Args, vars: &Vars) -> Result<()> {
    let models = args.model.models_if_provider_given(vars)?;
    let ai_tools = load_ai_tools(vars)?;
    let folders = find_repositories(&args.folders)?;
    let store = options::open_store(vars).await?;
    if models.is_some() {
        let mut forecast = ImportForecast::NO_CALLS;
        for folder in &folders {
            match Import::prepare(
                &store,
                folder,
                &args.org,
                args.since,
                models.clone(),
                &ai_tools,
            )
            .await
            {
                // `import_all` reports unreadable history later.
                Err(error) if error.is::<UnreadableHistory>() => {}
                import => forecast = forecast.plus(import?.forecast().await?),
            }
        }
        confirm_cost(forecast, args.yes)?;
    }
    tokio::select! {
        result = import_all(&store, &folders, &args, models, &ai_tools) => result?,
        _ = tokio::signal::ctrl_c() => bail!("interrupted. The scores so far are saved; run the import again to continue"),
    }
    store.close().await;
    Ok(())
}

/// Returns the repositories' roots. An unusable repository is an error if it was named on the
/// command line, and is skipped if it was found inside a named folder.
fn find_repositories(given_folders: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut roots: Vec<PathBuf> = Vec::new();
    for folder in given_folders
        .iter()
        .flat_map(|folder| git::find_repositories(folder))
    {
        let opened = Repository::open(&folder)
            .and_then(|repository| branch_to_import(&repository).map(|_| repository));
        match opened {
            Ok(repository) if roots.iter().any(|root| root == repository.root()) => {}
            Ok(repository) => {
                partial_clone_warning(&repository)
                    .into_iter()
                    .for_each(note);
                roots.push(repository.root().to_owned());
            }
            Err(error) if given_folders.contains(&folder) => return Err(error),
            Err(error) => note(format_args!(
                "Skipping {}: {}",
                plain(&folder.display().to_string()),
                console::format_error(&error)
            )),
        }
    }
    if roots.is_empty() {
        bail!("no repository with commits was found; name a folder that contains one");
    }
    Ok(roots)
}

fn partial_clone_warning(repository: &Repository) -> Option<String> {
    repository.is_partial().then(|| {
        plain(&format!(
            "warning: {} is a blobless or treeless clone, so the import will be slow: git downloads each missing file on demand. A full clone is much faster.",
            repository.root().display()
        ))
    })
}

fn confirm_cost(forecast: ImportForecast, yes: bool) -> Result<()> {
    if forecast.calls == 0 || forecast.cost_usd == Some(0.0) {
        return Ok(());
    }
    let cost = forecast
        .cost_usd
        .map_or("an unknown cost".to_owned(), |cost| {
            format!("a likely cost of {}", dollars(cost))
        });
    note(format_args!(
        "The model will grade {}, at {cost}.",
        pluralize(forecast.calls, "change")
    ));
    confirm(yes, "Continue?")
}

async fn import_all(
    store: &Store,
    folders: &[PathBuf],
    args: &Args,
    models: Option<Models>,
    ai_tools: &Arc<AiTools>,
) -> Result<()> {
    let mut org = None;
    let mut has_earlier_imports = false;
    let mut unreadable_count = 0;
    for folder in folders {
        let prepared = Import::prepare(
            store,
            folder,
            &args.org,
            args.since,
            models.clone(),
            ai_tools,
        )
        .await;
        let import = match prepared {
            Err(error) if error.is::<UnreadableHistory>() && folders.len() > 1 => {
                note(plain(&format!("Skipping {}: {error}", folder.display())));
                unreadable_count += 1;
                continue;
            }
            import => import?,
        };
        let bar = console::progress_bar(import.entry_count())
            .with_finish(indicatif::ProgressFinish::AndClear);
        let on_batch = |summary: &ImportSummary, problems: &[String]| {
            bar.suspend(|| problems.iter().for_each(|problem| note(plain(problem))));
            bar.set_position(summary.position);
        };
        let summary = import.run(on_batch).await?;
        bar.finish_and_clear();
        print(format_summary(&import, &summary))?;
        has_earlier_imports |= summary.known > 0;
        org = Some(import.org);
    }
    if unreadable_count > 0 {
        bail!(
            "{unreadable_count} of {} repositories could not be imported. Check them with `git fsck`, or clone them again",
            folders.len()
        );
    }
    let org = org.ok_or_else(|| anyhow!("no repository was imported"))?;
    let admin = access::for_operator(store, org.clone()).await?;
    let suggestions = people::list(&admin).await?.suggestions.len();
    print(match suggestions {
        0 => "Next: run `tonnage serve` to browse the results.\n".to_owned(),
        _ => format!(
            "Next: review {} with `tonnage people list --org {}`, and run `tonnage serve` to browse the results.\n",
            pluralize(suggestions, "suggested join"),
            org.slug
        ),
    })?;
    if models.is_some() && has_earlier_imports {
        note(format_args!(
            "To have the model grade what was imported before, run `tonnage rescore --org {} --regrade` while a server with that model is running.",
            org.slug
        ));
    }
    Ok(())
}

/// Imports the folders for a running server, and again whenever they have new commits.
pub async fn watch(context: &Context, folders: Vec<PathBuf>) -> std::convert::Infallible {
    let mut watcher = Watcher::new(folders);
    loop {
        for folder in watcher.changed().await {
            if let Err(error) = import_in_background(context, &folder).await {
                tracing::error!(folder = %folder.display(), "--import failed, and will be retried: {}", console::format_error(&error));
                watcher.retry_later(folder);
            }
        }
    }
}

async fn import_in_background(context: &Context, folder: &Path) -> Result<()> {
    if let Some(warning) = partial_clone_warning(&Repository::open(folder)?) {
        tracing::warn!("{warning}");
    }
    let import = Import::prepare(
        &context.store,
        folder,
        DEFAULT_ORG,
        None,
        None,
        &context.ai_tools,
    )
    .await?;
    print(
        plain(&format!(
            "Importing {} ({}). Results appear in the pages as the import runs.",
            import.name, import.branch
        )) + "\n",
    )?;
    let log = |_: &ImportSummary, problems: &[String]| {
        problems
            .iter()
            .for_each(|problem| tracing::warn!("{problem}"))
    };
    let summary = import.run(log).await?;
    print(format_summary(&import, &summary))
}

fn format_summary(import: &Import, summary: &ImportSummary) -> String {
    let totals = [
        (summary.skipped.values().sum(), "skipped"),
        (summary.known, "imported before"),
        (summary.failed, "left out"),
        (summary.withdrawn.values().sum(), "withdrawn"),
        (summary.recredited.len() as u64, "re-credited"),
    ];
    let totals: String = (totals.iter())
        .filter(|(count, _)| *count > 0)
        .map(|(count, outcome)| format!(", {count} {outcome}"))
        .collect();
    let mut lines = vec![format!(
        "Imported {} ({}) into {}: {} scored{totals}.",
        import.name, import.branch, import.org.slug, summary.scored
    )];
    let mut add = |label: &str, text: String| lines.push(format!("  {label:<12} {text}"));
    add(
        "Dates",
        match import.dates() {
            Some((first, last)) => format!("{} to {}", first.date(), last.date()),
            None => "Nothing landed in this period.".to_owned(),
        },
    );
    add("Added", pluralize(summary.scored, "scored change"));
    for (label, reasons) in [
        ("Withdrawn", &summary.withdrawn),
        ("Skipped", &summary.skipped),
    ] {
        by_frequency(reasons).for_each(|(reason, count)| add(label, format!("{count}: {reason}")));
    }
    if !summary.recredited.is_empty() {
        add(
            "Re-credited",
            format!(
                "{} to another person",
                pluralize(summary.recredited.len(), "change")
            ),
        );
    }
    for join in summary.joins.iter().take(MAX_JOINS_SHOWN) {
        add(
            "Joined",
            format!(
                "{} into {} ({})",
                join.username,
                join.into,
                people::describe_join(join.reason)
            ),
        );
    }
    if summary.joins.len() > MAX_JOINS_SHOWN {
        add(
            "Joined",
            format!("{} more", summary.joins.len() - MAX_JOINS_SHOWN),
        );
    }
    match import.clone_state {
        CloneState::Shallow => add(
            "Note",
            "This clone is shallow, so nothing was withdrawn.".to_owned(),
        ),
        CloneState::Behind => add(
            "Note",
            "This clone is behind an earlier import, so nothing was withdrawn.".to_owned(),
        ),
        CloneState::Current | CloneState::Rewritten => {}
    }
    lines.iter().map(|line| plain(line) + "\n").collect()
}

fn by_frequency(reasons: &BTreeMap<String, u64>) -> impl Iterator<Item = (&String, &u64)> {
    let mut reasons: Vec<_> = reasons.iter().collect();
    reasons.sort_by(|a, b| b.1.cmp(a.1));
    reasons.into_iter()
}
