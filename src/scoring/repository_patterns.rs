//! Patterns that apply to one repository: lines of the form `REPOSITORY: PATTERN`.

use super::eligibility::repository_names;
use super::patterns::{PatternError, Wildcard, pattern_lines};
use crate::model::Settings;

/// Returns the repository's name, which may have wildcards, and the pattern.
pub fn split(line: &str) -> Option<(&str, &str)> {
    let (repository, pattern) = line.split_once(':')?;
    let parts = (repository.trim(), pattern.trim_start());
    Some(parts).filter(|_| !parts.0.is_empty() && !parts.1.is_empty())
}

pub fn applies_to(repository_pattern: &str, repository: &str) -> bool {
    let wildcard = Wildcard::new(repository_pattern);
    repository_names(repository)
        .iter()
        .any(|name| wildcard.matches(name))
}

impl Settings {
    /// Removes the repository-specific lines that apply to none of these repositories.
    pub fn retain_lines_for_repositories(&mut self, repositories: &[&str]) {
        let applies = |pattern: &str| repositories.iter().any(|name| applies_to(pattern, name));
        let line_applies = |line: &String| split(line).is_some_and(|(name, _)| applies(name));
        self.exclude_repositories
            .retain(|name| applies(name.trim()));
        self.repository_exclude_files.retain(line_applies);
        self.repository_artifact_patterns.retain(line_applies);
    }
}

/// Returns each line's pattern without its repository. Blank lines and comments become empty
/// strings, so that validation errors keep their line numbers.
pub(super) fn all_patterns(lines: &[String]) -> Result<Vec<String>, PatternError> {
    let mut patterns = vec![String::new(); lines.len()];
    for (line, text) in pattern_lines(lines)? {
        let (_, pattern) = split(text).ok_or_else(|| PatternError {
            line,
            reason: "expected REPOSITORY: PATTERN, such as acme/api: fixtures/**".to_owned(),
        })?;
        pattern.clone_into(&mut patterns[line - 1]);
    }
    Ok(patterns)
}

pub(super) fn patterns_for(lines: &[String], repository: &str) -> Vec<String> {
    let lines = lines.iter().filter(|line| !line.starts_with('#'));
    let matching = lines
        .filter_map(|line| split(line))
        .filter(|(name, _)| applies_to(name, repository));
    matching.map(|(_, pattern)| pattern.to_owned()).collect()
}
