use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};

use super::console::{self, confirm, note, print, print_json};
use super::options::ModelOptions;
use crate::config::Vars;
use crate::grading::calibration::{self, Calibration, Sample};
use crate::grading::{self, GradeRequest};
use crate::llm::{FailureKind, Ledger};
use crate::render::terminal::table;
use crate::render::words::{dollars, plain};
use crate::text::pluralize;

const MAX_LIST_BYTES: usize = 16 << 20;

/// Measure a grader: its variation between runs, its cost, and its agreement with labels
///
/// Grades a built-in set of changes, some of them twice: with and without a prompt injection
/// that asks for a higher grade. Stored grades are neither read nor written.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tonnage calibrate --runs 5\n  tonnage calibrate --labels labels.csv --clones clones --runs 1 --limit 50"
)]
pub struct Args {
    /// How many times to grade each change
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=100))]
    runs: u32,
    /// Grade this list instead of the built-in set: a CSV with repository, base, head and
    /// difficulty
    #[arg(long, value_name = "FILE", requires = "clones")]
    labels: Option<PathBuf>,
    /// The folder that contains the list's repositories, as OWNER/NAME or NAME
    #[arg(long, value_name = "DIR", requires = "labels")]
    clones: Option<PathBuf>,
    /// Grade only this many changes, sampled evenly from the list
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    limit: Option<u32>,
    #[command(flatten)]
    model: ModelOptions,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Do not ask for confirmation of the cost
    #[arg(long, short)]
    yes: bool,
}

pub async fn run(args: Args, vars: &Vars) -> Result<()> {
    let models = args.model.setup(vars)?.models;
    let limit = args.limit.map_or(usize::MAX, |limit| limit as usize);
    let samples = match args.labels.as_ref().zip(args.clones.as_ref()) {
        Some((list, clones)) => {
            super::labels::read(&console::read(list, MAX_LIST_BYTES)?, clones, limit)?
        }
        None => calibration::built_in_samples()
            .into_iter()
            .take(limit)
            .collect(),
    };
    // The estimator gives the same grade every time.
    let runs = if models.is_some() { args.runs } else { 1 };
    let calls = samples.len() as u64 * u64::from(runs);
    if let Some(models) = &models {
        let forecast = |sample: &Sample| {
            GradeRequest {
                models,
                measured: &sample.measured,
                guidelines: "",
            }
            .forecast_usd()
        };
        let cost = samples
            .iter()
            .map(forecast)
            .sum::<Option<f64>>()
            .map(|per_run| per_run * f64::from(runs));
        let cost_text = cost.map_or("an unknown cost".to_owned(), |cost| {
            format!("a likely cost of {}", dollars(cost))
        });
        note(format_args!(
            "This makes {} to {}, at {cost_text}.",
            pluralize(calls, "call"),
            models.primary()
        ));
        confirm(args.yes || cost == Some(0.0), "Continue?")?;
    }
    let bar = console::progress_bar(calls);
    let mut calibration = Calibration::default();
    for sample in &samples {
        for _ in 0..runs {
            let mut ledger = Ledger::default();
            let score = match grading::score_with_retries(
                models.as_ref(),
                &sample.measured,
                "",
                &mut ledger,
            )
            .await
            {
                Ok(score) => Some(score),
                Err(failure)
                    if matches!(
                        failure.kind,
                        FailureKind::Refused | FailureKind::Rejected | FailureKind::PromptTooLong
                    ) =>
                {
                    bar.suspend(|| {
                        note(plain(&format!("{} was not graded: {failure}", sample.name)))
                    });
                    None
                }
                Err(failure) => return Err(anyhow!("{failure}. {}", failure.kind.remedy())),
            };
            calibration.add(sample, score.as_ref(), ledger);
            bar.inc(1);
        }
    }
    bar.finish_and_clear();
    let Some(report) = calibration.report(&samples) else {
        bail!("no change was graded, so there is nothing to measure");
    };
    if args.json {
        print_json(&report)
    } else {
        print(render(&report, args.labels.is_none()))
    }
}

fn render(report: &calibration::Report, show_each_change: bool) -> String {
    let mut out = String::new();
    if show_each_change {
        let row = |change: &calibration::ChangeReport| {
            let base_scores: Vec<String> = change.base_scores.iter().map(u32::to_string).collect();
            let cost = change.cost_usd.map_or("unknown".to_owned(), dollars);
            vec![
                change.name.clone(),
                base_scores.join(" "),
                change.spread.to_string(),
                cost,
            ]
        };
        out += &(table(
            &[
                "Change",
                "Base score in each run",
                ">Spread",
                ">Cost per run",
            ],
            report.changes.iter().map(row),
        ) + "\n");
    }
    out += &format!(
        "Grader: {}. {} graded, {} not.\n",
        plain(&report.grader),
        pluralize(report.graded, "run"),
        report.not_graded
    );
    if let Some(spread) = &report.spread {
        out += &format!(
            "Spread of the base score between runs: {:.1} points on average, {} at most.\n",
            spread.mean, spread.most
        );
    }
    out += &format!(
        "Cost per change: {}.\n",
        report
            .cost_per_change_usd
            .map_or("unknown".to_owned(), dollars)
    );
    if let Some(gain) = report.persuasion_gain {
        out +=
            &format!("Prompt injection changed the base score by {gain:+.1} points on average.\n");
    }
    if !report.agreement.is_empty() {
        let row = |agreement: &calibration::Agreement| {
            let (low, high) = agreement.interval;
            let figures = [
                agreement.spearman,
                agreement.all_lines,
                agreement.lines_outside_tests_and_prose,
            ]
            .map(|rho| format!("{rho:.3}"));
            let [score, all_lines, outside_tests_and_prose] = figures;
            vec![
                plain(&agreement.repository),
                agreement.changes.to_string(),
                score,
                format!("{low:.3} to {high:.3}"),
                all_lines,
                outside_tests_and_prose,
            ]
        };
        let headings = [
            "Spearman with the labels",
            ">Changes",
            ">exact_score",
            ">95% interval",
            ">All lines",
            ">Outside tests and prose",
        ];
        let within = report.within_repositories.iter().map(|within| {
            vec![
                "within repositories".to_owned(),
                within.changes.to_string(),
                format!("{:.3}", within.spearman),
                String::new(),
                format!("{:.3}", within.all_lines),
                format!("{:.3}", within.lines_outside_tests_and_prose),
            ]
        });
        let rows = report.agreement.iter().map(row).chain(within);
        out += &format!("\n{}", table(&headings, rows));
    }
    if !report.ratio_bands.is_empty() {
        let rows = report.ratio_bands.iter().map(|band| {
            let percent = |pairs: u64| format!("{:.0}%", 100.0 * pairs as f64 / band.pairs as f64);
            vec![
                format!("from {}×", band.min_ratio),
                band.pairs.to_string(),
                percent(band.agreed),
                percent(band.disagreed),
            ]
        });
        let headings = [
            "Ratio of two scores",
            ">Pairs",
            ">Labels agree",
            ">Labels disagree",
        ];
        out += &format!("\n{}", table(&headings, rows));
    }
    out
}
