//! Assigns each file a class, and names the rule that decided it. The first matching rule wins.

mod artifacts;
mod attributes;
mod content;
mod headers;
mod locales;
mod paths;
mod skills;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::change::{Change, FileChange, FileStatus, Patch};
use super::findings::{Finding, FindingId};
use super::notebook::is_notebook;
use super::settings::Rules;
pub use artifacts::{
    EXTENDED_MEMORY_FILES, EXTENDED_PATTERNS, FRONT_MATTER_PATTERNS, MEMORY_FILES,
};
use attributes::{Attribute, Attributes};
pub use headers::{Header, find_header};
pub use paths::{is_named_as_binary, is_prose};
use skills::Skills;
pub use skills::{is_skill_lock_file, skill_context_paths};

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    utoipa::ToSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Class {
    AiArtifact,
    Excluded,
    Binary,
    Vendored,
    Generated,
    Docs,
    Test,
    Code,
}

impl Class {
    /// True if the lines of a file of this class can be effective lines.
    pub fn is_counted(self) -> bool {
        matches!(self, Self::AiArtifact | Self::Test | Self::Code)
    }

    pub fn name(self) -> String {
        crate::text::serde_name(&self)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Classification {
    pub class: Class,
    pub reason: String,
    pub kind: ContentKind,
}

impl Classification {
    fn new(class: Class, reason: impl Into<String>, kind: ContentKind) -> Self {
        Self {
            class,
            reason: reason.into(),
            kind,
        }
    }
}

/// What a counted file contains, which decides the discounts that apply to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ContentKind {
    Source,
    Notebook,
    /// A data file or a test fixture.
    Data,
    Translation,
    /// A third party's AI artifact.
    Vendored,
}

pub struct Classifier<'a> {
    rules: &'a Rules,
    attributes: Attributes,
    skills: Skills,
}

impl<'a> Classifier<'a> {
    pub fn new(rules: &'a Rules, change: &Change) -> Self {
        Self {
            rules,
            attributes: Attributes::parse(&change.base_files),
            skills: Skills::from_change(change),
        }
    }

    /// A classifier that knows nothing about the repository, for [`Self::classify_path`].
    pub fn for_paths(rules: &'a Rules) -> Self {
        Self::new(rules, &Change::default())
    }

    /// True if the class or the findings of a file at this path depend on its full content.
    pub fn needs_full_content(&self, path: &str) -> bool {
        artifacts::needs_full_content(path, self.rules)
    }

    /// Classifies a file by its path alone.
    pub fn classify_path(&self, path: &str) -> Classification {
        let file = FileChange::new(path.to_owned(), FileStatus::Modified, Patch::Withheld);
        self.classify(&file, &mut Vec::new())
    }

    pub fn classify(&self, file: &FileChange, findings: &mut Vec<Finding>) -> Classification {
        let path = file.path.as_str();
        let binary = content::binary_reason(file);
        let vendored = self.with_override(path, Attribute::Vendored, || {
            paths::vendored_reason(path).or_else(|| self.skills.installed_reason(path))
        });
        if binary.is_none()
            && let Some(reason) = self.artifact_reason(file, findings)
        {
            let kind = vendored.map_or(ContentKind::Source, |_| ContentKind::Vendored);
            return Classification::new(Class::AiArtifact, reason, kind);
        }
        if matches!(file.patch, Patch::Binary)
            && file.status != FileStatus::Removed
            && self.needs_full_content(path)
        {
            let message = "Git reads this file as binary, so it is not an AI artifact. Save it as UTF-8, not UTF-16.";
            findings.push(Finding::on_file(FindingId::NotText, path, message));
        }
        let generated = || {
            let built_in =
                || paths::generated_reason(path).or_else(|| content::generated_reason(file));
            self.with_override(path, Attribute::Generated, built_in)
        };
        let docs =
            || self.with_override(path, Attribute::Documentation, || paths::docs_reason(path));
        let excluded = self.rules.excluded.find(path);
        let uncounted = (excluded.map(|rule| (Class::Excluded, format!("exclude_files: {rule}"))))
            .or(binary.map(|reason| (Class::Binary, reason)))
            .or(vendored.map(|reason| (Class::Vendored, reason)))
            .or_else(|| Some((Class::Generated, generated()?)))
            .or_else(|| Some((Class::Docs, docs()?)));
        match uncounted {
            Some((class, reason)) => Classification::new(class, reason, ContentKind::Source),
            None => classify_code_or_test(file),
        }
    }

    fn artifact_reason(&self, file: &FileChange, findings: &mut Vec<Finding>) -> Option<String> {
        artifacts::recognize(file, self.rules, findings).or_else(|| {
            (self.rules.settings().extended_artifacts && self.skills.is_reference(&file.path))
                .then(|| "extended_artifacts: a skill's reference file".to_owned())
        })
    }

    /// Applies a built-in rule, unless `.gitattributes` sets or unsets the attribute.
    fn with_override(
        &self,
        path: &str,
        attribute: Attribute,
        built_in: impl FnOnce() -> Option<String>,
    ) -> Option<String> {
        let assignment = self.attributes.find(path, attribute);
        assignment.map_or_else(built_in, attributes::Assignment::reason_if_set)
    }
}

fn classify_code_or_test(file: &FileChange) -> Classification {
    let path = file.path.as_str();
    let test = paths::test_reason(path);
    let class = test.as_ref().map_or(Class::Code, |_| Class::Test);
    if class == Class::Code
        && let Some(locale) = locales::translation_locale(file)
    {
        let reason = format!("translation ({locale})");
        return Classification::new(class, reason, ContentKind::Translation);
    }
    if let Some(reason) = paths::data_reason(path, class).or_else(|| content::records_reason(file))
    {
        return Classification::new(class, reason, ContentKind::Data);
    }
    match (is_notebook(path), &file.patch) {
        // Without a patch, a notebook's code cannot be told from its output, which is most of it.
        (true, Patch::Withheld) => Classification::new(class, "notebook", ContentKind::Data),
        (true, _) => Classification::new(class, "notebook", ContentKind::Notebook),
        (false, _) => {
            let reason = test.unwrap_or_else(|| "source or configuration".to_owned());
            Classification::new(class, reason, ContentKind::Source)
        }
    }
}
