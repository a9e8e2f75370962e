//! Parses and validates settings, and compiles their patterns into [`Rules`].

use std::sync::Arc;

use super::patterns::{ExcludeRules, PatternError, PatternSet, pattern_lines};
use super::repository_patterns::{all_patterns, patterns_for};
use crate::clock::Zone;
use crate::model::{IndividualFigures, Settings};
use crate::text;

pub const MAX_SETTINGS_BYTES: usize = 2 << 20;
pub const MAX_GUIDELINE_CHARS: usize = 20_000;
const MAX_NAME_BYTES: usize = 255;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum SettingsError {
    #[error("the settings are over {} MiB; is this the right file?", MAX_SETTINGS_BYTES >> 20)]
    TooLarge,
    #[error("{0}")]
    Syntax(String),
    #[error("`{key}` is not a setting; did you mean `{nearest}`?")]
    UnknownKey { key: String, nearest: String },
    #[error("{key}, {error}")]
    Pattern {
        key: &'static str,
        error: PatternError,
    },
    #[error("{key}: {reason}")]
    Value { key: &'static str, reason: String },
}

/// Validated settings, with their patterns compiled.
#[derive(Debug, Clone, Default)]
pub struct Rules {
    settings: Settings,
    pub(super) artifacts: PatternSet,
    pub(super) excluded: ExcludeRules,
}

impl Rules {
    pub fn new(settings: Settings) -> Result<Self, SettingsError> {
        if Zone::named(&settings.time_zone).is_none() {
            let reason = "expected an IANA time zone such as Europe/Berlin, or UTC; if the name is correct, install the tzdata package";
            return Err(SettingsError::Value {
                key: "time_zone",
                reason: reason.to_owned(),
            });
        }
        check_repository_patterns(&settings)?;
        Self::compile(settings)
    }

    /// Returns the rules for one repository, whose own patterns follow the organization's.
    pub fn for_repository(self: &Arc<Self>, name: &str) -> Arc<Self> {
        let excluded = patterns_for(&self.settings.repository_exclude_files, name);
        let artifacts = patterns_for(&self.settings.repository_artifact_patterns, name);
        if excluded.is_empty() && artifacts.is_empty() {
            return self.clone();
        }
        // This cannot fail, because the constructors compiled all repositories' patterns together.
        let repo_rules = Self::compile(with_patterns(&self.settings, excluded, artifacts));
        repo_rules.map_or_else(|_| self.clone(), Arc::new)
    }

    fn compile(settings: Settings) -> Result<Self, SettingsError> {
        let pattern_error = |key| move |error| SettingsError::Pattern { key, error };
        for (key, list) in [
            ("exclude_repositories", &settings.exclude_repositories),
            ("exclude_titles", &settings.exclude_titles),
            ("exclude_labels", &settings.exclude_labels),
            ("exclude_authors", &settings.exclude_authors),
            ("integration_branches", &settings.integration_branches),
            ("kind_labels", &settings.kind_labels),
        ] {
            pattern_lines(list).map_err(pattern_error(key))?;
        }
        // A pattern that starts with `./` matches nothing, so its files would be sent to the model.
        let mut excluded = pattern_lines(&settings.exclude_files)
            .map_err(pattern_error("exclude_files"))?
            .into_iter();
        if let Some((line, text)) = excluded.find(|(_, text)| text.starts_with("./")) {
            let reason = format!("`{text}` matches no file; write `{}`", &text[1..]);
            return Err(pattern_error("exclude_files")(PatternError {
                line,
                reason,
            }));
        }
        check_values(&settings)?;
        // Settings are stored as TOML, which must stay within the size limit for reading them.
        if settings.to_toml().len() > MAX_SETTINGS_BYTES {
            return Err(SettingsError::TooLarge);
        }
        Ok(Self {
            artifacts: PatternSet::parse(&settings.artifact_patterns)
                .map_err(pattern_error("artifact_patterns"))?,
            excluded: ExcludeRules::parse(&settings.exclude_files)
                .map_err(pattern_error("exclude_files"))?,
            settings,
        })
    }

    /// Reads a settings file in whatever encoding it was saved.
    pub fn from_toml(bytes: &[u8]) -> Result<Self, SettingsError> {
        if bytes.len() > MAX_SETTINGS_BYTES {
            return Err(SettingsError::TooLarge);
        }
        let text = text::decode(bytes)
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        let syntax =
            |error: toml::de::Error| SettingsError::Syntax(describe_toml_error(&text, &error));
        let table: toml::Table = toml::from_str(&text).map_err(syntax)?;
        let known = Settings::default().to_table();
        if let Some(key) = table.keys().find(|key| !known.contains_key(*key)) {
            let key = text::truncate(key, MAX_NAME_BYTES);
            let normalized = key.to_lowercase().replace('-', "_");
            let similarity =
                |name: &&String| (strsim::jaro_winkler(name, &normalized) * 1e6) as u32;
            return Err(SettingsError::UnknownKey {
                key: key.to_owned(),
                nearest: (known.keys().max_by_key(similarity).cloned()).unwrap_or_default(),
            });
        }
        Self::new(toml::from_str(&text).map_err(syntax)?)
    }

    /// Parses stored settings. Unlike in user input, unknown keys are ignored, because a later
    /// version may have written them.
    pub fn from_stored(stored: &str) -> Result<Self, SettingsError> {
        let syntax =
            |error: toml::de::Error| SettingsError::Syntax(describe_toml_error(stored, &error));
        // The time zone is not checked: scoring must work on a machine without zone data.
        let settings = toml::from_str(stored).map_err(syntax)?;
        check_repository_patterns(&settings)?;
        Self::compile(settings)
    }

    /// Lowers `individual_figures` to `level` if it is higher.
    pub fn limit_individual_figures(mut self, level: IndividualFigures) -> Self {
        self.settings.individual_figures = self.settings.individual_figures.min(level);
        self
    }

    /// True if one of the organization's own patterns matches the path.
    pub fn matches_artifact_or_exclude_pattern(&self, path: &str) -> bool {
        self.artifacts.find(path).is_some() || self.excluded.find(path).is_some()
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }
}

/// Returns the settings with these patterns appended, and without the per-repository lists.
fn with_patterns(settings: &Settings, excluded: Vec<String>, artifacts: Vec<String>) -> Settings {
    let mut settings = settings.clone();
    settings.exclude_files.extend(excluded);
    settings.artifact_patterns.extend(artifacts);
    settings.repository_exclude_files.clear();
    settings.repository_artifact_patterns.clear();
    settings
}

/// Validates the per-repository lists: first alone, so that errors have the right line numbers,
/// and then combined with the organization's patterns.
fn check_repository_patterns(settings: &Settings) -> Result<(), SettingsError> {
    const EXCLUDED: &str = "repository_exclude_files";
    const ARTIFACTS: &str = "repository_artifact_patterns";
    let parse =
        |key, lines| all_patterns(lines).map_err(|error| SettingsError::Pattern { key, error });
    let excluded = parse(EXCLUDED, &settings.repository_exclude_files)?;
    let artifacts = parse(ARTIFACTS, &settings.repository_artifact_patterns)?;
    if excluded.is_empty() && artifacts.is_empty() {
        return Ok(());
    }
    let repo_patterns_only =
        with_patterns(&Settings::default(), excluded.clone(), artifacts.clone());
    Rules::compile(repo_patterns_only).map_err(|error| match error {
        SettingsError::Pattern { key, error } => {
            let key = if key == "exclude_files" {
                EXCLUDED
            } else {
                ARTIFACTS
            };
            SettingsError::Pattern { key, error }
        }
        other => other,
    })?;
    Rules::compile(with_patterns(settings, excluded, artifacts)).map(drop)
}

/// Returns the parser's message, with the line that caused it and a hint.
fn describe_toml_error(text: &str, error: &toml::de::Error) -> String {
    let message = error.message().trim_end();
    let Some(span) = error.span() else {
        return message.to_owned();
    };
    let line_index = text::truncate(text, span.start).matches('\n').count();
    let line = text.lines().nth(line_index).unwrap_or_default().trim();
    let hint = if line.contains(['“', '”', '‘', '’']) {
        "; use straight quotes, not curly ones"
    } else if line.contains('\u{a0}') {
        "; replace its non-breaking space with an ordinary one"
    } else if line.starts_with("```") {
        "; remove the Markdown fence around the settings"
    } else if line.contains('\\') && message.contains("escape") {
        "; put text that has a backslash in 'single quotes'"
    } else if message.contains("expected a sequence") {
        "; write a list as [\"one\", \"two\"]"
    } else if message.contains("expected a boolean")
        || ["= yes", "= no", "= on", "= off"]
            .iter()
            .any(|end| line.ends_with(end))
    {
        "; write true or false, without quotes"
    } else {
        "; settings are TOML, as `tonnage settings show` prints them"
    };
    let line = text::truncate(line, 120);
    format!("line {} (`{line}`): {message}{hint}", line_index + 1)
}

fn check_values(settings: &Settings) -> Result<(), SettingsError> {
    let invalid = |key, reason: String| Err(SettingsError::Value { key, reason });
    if settings.guidelines.chars().count() > MAX_GUIDELINE_CHARS {
        let reason = format!("shorten them to {MAX_GUIDELINE_CHARS} characters or fewer");
        return invalid("guidelines", reason);
    }
    if !(0.0..=1e9).contains(&settings.monthly_budget_usd) {
        let reason = "expected dollars from 0 to 1,000,000,000, where 0 means no limit";
        return invalid("monthly_budget_usd", reason.to_owned());
    }
    if let Some(line) = settings.label_kinds().find_map(Result::err) {
        let reason = format!(
            "invalid line `{}`: expected LABEL = KIND, where KIND is feature, fix, maintenance, test or docs",
            text::truncate(line, MAX_NAME_BYTES)
        );
        return invalid("kind_labels", reason);
    }
    if !settings.model.is_empty() && !is_model_id(&settings.model) {
        let reason = "expected a model id as `tonnage models` lists it, or an empty string";
        return invalid("model", reason.to_owned());
    }
    Ok(())
}

/// True for a valid model id. An id goes into URLs and command lines, so it must not look like a
/// path or a flag.
pub fn is_model_id(id: &str) -> bool {
    let allowed = |c: char| c.is_ascii_alphanumeric() || "._:/@+-[]=,".contains(c);
    (1..=MAX_NAME_BYTES).contains(&id.len())
        && id.chars().all(allowed)
        && !id.starts_with('-')
        && !id.contains("..")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(text: &str) -> String {
        Rules::from_toml(text.as_bytes()).unwrap_err().to_string()
    }

    #[test]
    fn the_defaults_come_from_an_empty_file_and_round_trip_through_toml() {
        assert_eq!(Rules::from_toml(b"").unwrap().settings, Settings::default());
        let printed = Settings::default().to_toml();
        let read = Rules::from_toml(printed.as_bytes()).unwrap();
        assert_eq!(read.settings, Settings::default());
    }

    #[test]
    fn a_file_saved_on_windows_reads_the_same() {
        let clean = "guidelines = \"\"\"\ncafé\nfirst\"\"\"\nmonthly_budget_usd = 20\n";
        let expected = Rules::from_toml(clean.as_bytes()).unwrap().settings;
        assert_eq!(expected.monthly_budget_usd, 20.0);
        let crlf = clean.replace('\n', "\r\n");
        let with_bom = format!("\u{feff}{crlf}");
        let utf16: Vec<u8> = with_bom.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let latin1: Vec<u8> = crlf.chars().map(|c| c as u8).collect();
        for bytes in [crlf.as_bytes(), with_bom.as_bytes(), &utf16, &latin1] {
            assert_eq!(Rules::from_toml(bytes).unwrap().settings, expected);
        }
    }

    #[test]
    fn errors_give_the_location_and_the_fix() {
        let errors = [
            "exclude_file = []",
            "Post-Comment = true",
            "paused = \"yes\"",
            "\nexclude_files = \"*.md\"",
            "model = “x”",
            "exclude_files = [\"docs\\old\"]",
            "artifact_patterns = ['# ours', 'a/{b']",
            "monthly_budget_usd = -1",
            "monthly_budget_usd = nan",
            "model = '--help'",
            "exclude_files = ['./secret/']",
        ];
        insta::assert_snapshot!(errors.map(error).join("\n"), @r#"
        `exclude_file` is not a setting; did you mean `exclude_files`?
        `Post-Comment` is not a setting; did you mean `post_comment`?
        line 1 (`paused = "yes"`): invalid type: string "yes", expected a boolean; write true or false, without quotes
        line 2 (`exclude_files = "*.md"`): invalid type: string "*.md", expected a sequence; write a list as ["one", "two"]
        line 1 (`model = “x”`): string values must be quoted, expected literal string; use straight quotes, not curly ones
        line 1 (`exclude_files = ["docs\old"]`): missing escaped value, expected `b`, `e`, `f`, `n`, `r`, `\`, `"`, `x`, `u`, `U`; put text that has a backslash in 'single quotes'
        artifact_patterns, line 2: `a/{b`: a `{` is never closed; add the `}`, or write `\{`
        monthly_budget_usd: expected dollars from 0 to 1,000,000,000, where 0 means no limit
        monthly_budget_usd: expected dollars from 0 to 1,000,000,000, where 0 means no limit
        model: expected a model id as `tonnage models` lists it, or an empty string
        exclude_files, line 1: `./secret/` matches no file; write `/secret/`
        "#);
    }
}
