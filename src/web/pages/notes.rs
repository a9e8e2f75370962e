//! What a reader must know about a page's figures: their dates, what the data does not cover, what
//! is left out, and where the scores came from.

use askama::Template;

use super::filter_bar::FilterBar;
use super::{PageError, ReportRequest, dates};
use crate::model::MIN_ACTIVE_PEOPLE;
use crate::render::words::thousands;
use crate::reports::dashboard::Summary;
use crate::reports::totals::Provenance;
use crate::reports::{ComparisonSummary, DateRange, View};
use crate::store::Bots;

/// Precedes each number that includes an estimate, on a page that also has a model's grades.
pub const ESTIMATE_MARK: &str = "≈";
const MAX_NAMES_SHOWN: usize = 3;

/// The filter bar, and the notes under it.
#[derive(Template)]
#[template(path = "parts/report_header.html")]
pub struct ReportHeader {
    filter_bar: FilterBar,
    /// Names in the selection that match nothing.
    problems: Vec<String>,
    dates: String,
    compared_dates: Option<String>,
    notes: Vec<Note>,
}

struct Note {
    text: String,
    is_warning: bool,
    /// A label and a URL.
    link: Option<(&'static str, String)>,
}

impl Note {
    fn info(text: String) -> Self {
        Self {
            text,
            is_warning: false,
            link: None,
        }
    }

    fn warning(text: String) -> Self {
        Self {
            is_warning: true,
            ..Self::info(text)
        }
    }

    fn with_link(self, label: &'static str, href: String) -> Self {
        let link = Some((label, href));
        Self { link, ..self }
    }
}

/// Formats a count as `1 merge` or `1,234 merges`.
pub fn merges(count: i64) -> String {
    let noun = if count == 1 { "merge" } else { "merges" };
    format!("{} {noun}", thousands(count))
}

impl ReportHeader {
    pub async fn new(
        request: &ReportRequest,
        view: &View,
        summary: &Summary,
    ) -> Result<Self, PageError> {
        let comparison = Some(&summary.comparison);
        Self::build(request, view, &summary.provenance, comparison).await
    }

    /// Builds the header of a list page, which has no comparison.
    pub async fn without_comparison(
        request: &ReportRequest,
        view: &View,
        provenance: &Provenance,
    ) -> Result<Self, PageError> {
        let mut header = Self::build(request, view, provenance, None).await?;
        header.filter_bar = header.filter_bar.without_comparison();
        Ok(header)
    }

    /// Builds the header of the list of uncounted changes, where coverage does not matter.
    pub fn for_uncounted(request: &ReportRequest, view: &View) -> Self {
        Self {
            filter_bar: FilterBar::new(request, view).without_comparison(),
            problems: view.unmatched.iter().map(ToString::to_string).collect(),
            dates: match view.fitted {
                Some(_) => "Any date".to_owned(),
                None => dates::span(view.range, &view.zone),
            },
            compared_dates: None,
            notes: match request.selection.bots {
                Bots::Exclude => vec![bots_note(request, "Bots’ work is")],
                _ => Vec::new(),
            },
        }
    }

    async fn build(
        request: &ReportRequest,
        view: &View,
        provenance: &Provenance,
        comparison: Option<&ComparisonSummary>,
    ) -> Result<Self, PageError> {
        let zone = &view.zone;
        let mut notes = coverage_notes(request, view);
        let compared = view.compared_range().zip(comparison);
        notes.extend(compared.and_then(|(range, summary)| comparison_note(view, range, summary)));
        match view.hidden_bot_changes(request.scope()).await? {
            0 => {}
            1 => notes.push(bots_note(request, "1 merge by a bot is")),
            count => notes.push(bots_note(
                request,
                &format!("{} by bots are", merges(count)),
            )),
        }
        notes.extend(provenance_notes(provenance));
        if !request.scope().shows_everyone() && !view.teams.is_empty() {
            let text =
                format!("Teams with fewer than {MIN_ACTIVE_PEOPLE} active people are not shown.");
            notes.push(Note::info(text).with_link("Privacy", request.path("/privacy")));
        }
        // The dates in the header end where the data ends, if that is within the period.
        let data = view
            .coverage
            .range()
            .filter(|data| view.range.contains(data.to));
        let shown = DateRange {
            to: data.map_or(view.range.to, |data| data.to),
            ..view.range
        };
        Ok(Self {
            filter_bar: FilterBar::new(request, view),
            problems: view.unmatched.iter().map(ToString::to_string).collect(),
            dates: format!("{} ({})", dates::span(shown, zone), zone.name()),
            compared_dates: (compared.filter(|(_, summary)| summary.is_valid))
                .map(|(range, _)| dates::span(range, zone)),
            notes,
        })
    }
}

/// Builds the note that bots are left out. `subject` starts the sentence, and includes its verb.
fn bots_note(request: &ReportRequest, subject: &str) -> Note {
    let with_bots = request.params().without(&["page", "after", "done", "n"]);
    Note::info(format!("{subject} left out."))
        .with_link("Show bots", with_bots.with("bots", "true").to_string())
}

/// Joins names as `a, b, c and 2 more`.
fn join_names(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<&str> = names
        .iter()
        .take(MAX_NAMES_SHOWN)
        .map(AsRef::as_ref)
        .collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {} more", shown.join(", "), thousands(rest)),
    }
}

fn coverage_notes(request: &ReportRequest, view: &View) -> Vec<Note> {
    let Some(data) = view.coverage.range() else {
        return Vec::new();
    };
    let zone = &view.zone;
    let day = |time| dates::day(zone.date(time));
    let Some(covered) = view.range.intersection(data) else {
        let text = format!(
            "There is no data for this period. The data covers {}.",
            dates::span(data, zone)
        );
        return vec![Note::warning(text)];
    };
    let mut notes = Vec::new();
    if zone.date(data.from) > zone.date(view.range.from) {
        notes.push(Note::info(format!(
            "The data starts on {}.",
            day(data.from)
        )));
    }
    if zone.date(data.to) < zone.date(view.now) && view.range.to >= data.to {
        notes.push(Note::warning(format!("The data ends on {}.", day(data.to))));
    }
    let partial: Vec<String> = (view.coverage.repositories().iter())
        .filter(|repo| repo.covers_some(covered) && !repo.covers_all(covered))
        .filter_map(|repo| {
            let range = repo.range?;
            let extent = match repo.gaps.iter().find_map(|gap| gap.intersection(covered)) {
                _ if range.to < covered.to => format!("until {}", day(range.to)),
                Some(gap) => format!("paused {}", dates::span(gap, zone)),
                None => format!("from {}", day(range.from)),
            };
            Some(format!("{} ({extent})", repo.name))
        })
        .collect();
    if !partial.is_empty() {
        let text = format!(
            "Data for only part of this period: {}.",
            join_names(&partial)
        );
        notes.push(Note::info(text).with_link("See coverage", request.link("/repositories")));
    }
    notes
}

fn comparison_note(view: &View, range: DateRange, summary: &ComparisonSummary) -> Option<Note> {
    let dates = dates::span(range, &view.zone);
    match summary.left_out {
        0 if summary.is_valid => None,
        0 => Some(Note::info(format!(
            "There is nothing to compare with {dates}."
        ))),
        left_out if summary.is_valid => Some(Note::info(format!(
            "The comparison is like for like: it leaves out {} in {}, for which the other period has no data.",
            merges(left_out),
            join_names(&summary.left_out_of)
        ))),
        _ => Some(Note::info(format!(
            "Not compared with {dates}: the two periods have too little comparable data."
        ))),
    }
}

/// Warns when figures include estimates, or mix graders, settings versions or rules versions.
fn provenance_notes(provenance: &Provenance) -> Vec<Note> {
    let mut notes = Vec::new();
    if provenance.is_all_estimates() {
        let text = "Scores are estimated: the built-in estimator graded them, not a model.";
        notes.push(Note::info(text.to_owned()));
    } else if provenance.has_estimates() {
        notes.push(Note::info(format!(
            "{ESTIMATE_MARK} marks estimates: the built-in estimator graded these, not a model."
        )));
    }
    if provenance.changes_by_grader.len() > 1 {
        let graders: Vec<String> = (provenance.changes_by_grader.iter())
            .map(|(name, changes)| format!("{name} ({})", thousands(*changes)))
            .collect();
        notes.push(Note::warning(format!(
            "These figures mix graders, whose scales differ: {}.",
            graders.join(", ")
        )));
    }
    let versions = &provenance.settings_versions;
    if let (Some(first), Some(last)) = (versions.first(), versions.last())
        && first != last
    {
        notes.push(Note::info(format!(
            "These figures mix {} versions of the settings, from {first} to {last}.",
            versions.len()
        )));
    }
    if provenance.changes_by_rules_version.len() > 1 {
        let versions: Vec<String> = (provenance.changes_by_rules_version.iter())
            .map(|(version, changes)| format!("version {version} ({})", thousands(*changes)))
            .collect();
        notes.push(Note::warning(format!(
            "These figures mix versions of the scoring rules: {}. An admin can rescore the older ones in Settings.",
            versions.join(", ")
        )));
    }
    notes
}
