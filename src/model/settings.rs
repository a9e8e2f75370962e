//! An organization's settings. One type serves the page, `settings set` and `score --settings`.

use serde::{Deserialize, Serialize};

use super::{IndividualFigures, WorkKind};
use crate::clock::Zone;
use crate::text;

const MAX_SHOWN_VALUE_BYTES: usize = 400;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// File patterns of AI artifacts, in addition to the built-in ones.
    pub artifact_patterns: Vec<String>,
    /// Also counts editor rules, Copilot's instructions and similar files as AI artifacts.
    pub extended_artifacts: bool,
    pub exclude_files: Vec<String>,
    pub exclude_titles: Vec<String>,
    pub exclude_labels: Vec<String>,
    pub exclude_authors: Vec<String>,
    /// Discounts mechanical edits, and skips reverts, re-lands and large root commits.
    pub discount_mechanical: bool,
    /// Text that is added to the grading prompt.
    pub guidelines: String,
    pub paused: bool,
    /// Scores open pull requests as previews.
    pub score_on_open: bool,
    /// Also previews pull requests from forks of public repositories.
    pub score_forks_on_open: bool,
    pub score_direct_commits: bool,
    pub post_comment: bool,
    /// Branches besides the default one whose merges count.
    pub integration_branches: Vec<String>,
    /// Overrides the server's model, unless it is empty.
    pub model: String,
    /// 0 means no limit.
    pub monthly_budget_usd: f64,
    pub leaderboards: bool,
    pub time_zone: String,
    /// Lines of the form `LABEL = KIND`.
    pub kind_labels: Vec<String>,
    pub individual_figures: IndividualFigures,
    pub exclude_repositories: Vec<String>,
    /// Lines of the form `REPOSITORY: PATTERN`, which add to `exclude_files` for one repository.
    pub repository_exclude_files: Vec<String>,
    /// Lines of the same form, which add to `artifact_patterns`.
    pub repository_artifact_patterns: Vec<String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            artifact_patterns: Vec::new(),
            extended_artifacts: false,
            exclude_files: Vec::new(),
            exclude_titles: vec!["Revert \"*".to_owned()],
            exclude_labels: Vec::new(),
            exclude_authors: vec!["dependabot[bot]".to_owned(), "renovate[bot]".to_owned()],
            discount_mechanical: true,
            guidelines: String::new(),
            paused: false,
            score_on_open: true,
            score_forks_on_open: false,
            score_direct_commits: false,
            post_comment: false,
            integration_branches: Vec::new(),
            model: String::new(),
            monthly_budget_usd: 0.0,
            leaderboards: true,
            time_zone: "UTC".to_owned(),
            kind_labels: Vec::new(),
            individual_figures: IndividualFigures::Everyone,
            exclude_repositories: Vec::new(),
            repository_exclude_files: Vec::new(),
            repository_artifact_patterns: Vec::new(),
        }
    }
}

impl Settings {
    /// Falls back to UTC if this machine's zone data lacks a zone that was saved on another.
    pub fn zone(&self) -> Zone {
        Zone::named(&self.time_zone).unwrap_or_default()
    }

    /// Parses `kind_labels`, skipping blank lines and comments. An invalid line is returned as
    /// `Err`.
    pub fn label_kinds(&self) -> impl Iterator<Item = Result<(&str, WorkKind), &str>> {
        let lines = self.kind_labels.iter().map(|line| line.trim());
        let lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
        lines.map(|line| {
            let (label, kind) = line.rsplit_once('=').ok_or(line)?;
            let kind = kind.trim().to_lowercase().parse().map_err(|_| line)?;
            let label = Some(label.trim()).filter(|label| !label.is_empty());
            Ok((label.ok_or(line)?, kind))
        })
    }

    pub fn to_toml(&self) -> String {
        toml::to_string_pretty(self).expect("settings are plain values and lists")
    }

    pub fn to_table(&self) -> toml::Table {
        toml::Table::try_from(self).expect("settings are plain values and lists")
    }

    /// Returns the TOML to store. It keeps the previous version's keys that this binary does not
    /// know, so that a save during a rolling upgrade does not reset them.
    pub fn to_stored(&self, previous: &str) -> String {
        let known = self.to_table();
        let mut unknown: toml::Table = toml::from_str(previous).unwrap_or_default();
        unknown.retain(|key, _| !known.contains_key(key));
        self.to_toml() + &toml::to_string_pretty(&unknown).unwrap_or_default()
    }

    /// Lists each setting that differs from the earlier ones, as `key: old -> new`.
    pub fn changes_since(&self, earlier: &Self) -> Vec<String> {
        // JSON escapes control characters, and keeps each value on one line.
        let show = |value: &toml::Value| {
            let json = serde_json::to_string(value).unwrap_or_default();
            match text::truncate(&json, MAX_SHOWN_VALUE_BYTES) {
                start if start.len() < json.len() => format!("{start}…"),
                _ => json,
            }
        };
        let earlier = earlier.to_table();
        let describe = |(key, new): (String, toml::Value)| {
            let old = earlier.get(&key).filter(|old| **old != new)?;
            Some(format!("{key}: {} -> {}", show(old), show(&new)))
        };
        self.to_table().into_iter().filter_map(describe).collect()
    }
}
