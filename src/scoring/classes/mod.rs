//! Each file's class, and the rule that decided it. The first rule that fits wins.

mod artifacts;
mod attributes;
mod content;
mod paths;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::change::{AttributesFile, FileChange, FileStatus, Patch};
use super::findings::{Finding, FindingId};
use super::settings::Rules;
pub use artifacts::{EXTENDED, EXTENDED_MEMORY_FILES, MEMORY_FILES, WITH_FRONT_MATTER};
use attributes::{Attribute, Attributes};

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
    pub fn is_counted(self) -> bool {
        matches!(self, Self::AiArtifact | Self::Test | Self::Code)
    }

    pub fn name(self) -> String {
        super::text::serde_name(&self)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Verdict {
    pub class: Class,
    pub reason: String,
    pub nature: Nature,
}

/// What the discounts need to know of a counted file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Nature {
    Written,
    /// A data file or a test fixture.
    Data,
    /// An AI artifact inside a vendored tree.
    Borrowed,
}

pub fn is_named_as_binary(path: &str) -> bool {
    paths::binary(path).is_some()
}

pub struct Classifier<'a> {
    rules: &'a Rules,
    attributes: Attributes,
}

impl<'a> Classifier<'a> {
    pub fn new(rules: &'a Rules, attributes: &[AttributesFile]) -> Self {
        Self {
            rules,
            attributes: Attributes::parse(attributes),
        }
    }

    /// Whether the class or the findings of a file at this path depend on all of its text.
    pub fn judges_whole_file(&self, path: &str) -> bool {
        artifacts::judges_whole_file(path, self.rules)
    }

    /// The class of a file of which only the path is known.
    pub fn classify_path(&self, path: &str) -> Verdict {
        let file = FileChange {
            path: path.to_owned(),
            previous_path: None,
            status: FileStatus::Modified,
            additions: 1,
            deletions: 0,
            patch: Patch::Withheld,
            blob: None,
            content: None,
        };
        self.classify(&file, &mut Vec::new())
    }

    pub fn classify(&self, file: &FileChange, findings: &mut Vec<Finding>) -> Verdict {
        let path = file.path.as_str();
        let verdict = |class, reason, nature| Verdict {
            class,
            reason,
            nature,
        };
        let ruled = |attribute, built_in: &dyn Fn() -> Option<String>| {
            let given = self.attributes.find(path, attribute);
            given.map_or_else(built_in, attributes::Given::reason_if_set)
        };
        let binary = paths::binary(path).or_else(|| content::binary(file));
        let vendored = ruled(Attribute::Vendored, &|| paths::vendored(path));
        if binary.is_none()
            && let Some(reason) = artifacts::recognise(file, self.rules, findings)
        {
            let nature = vendored.map_or(Nature::Written, |_| Nature::Borrowed);
            return verdict(Class::AiArtifact, reason, nature);
        }
        if matches!(file.patch, Patch::Binary)
            && file.status != FileStatus::Removed
            && self.judges_whole_file(path)
        {
            let message = "Git reads this file as binary, so it is not an AI artifact. Save it as UTF-8, not UTF-16.";
            findings.push(Finding::on_file(FindingId::NotText, path, message));
        }
        let excluded = self.rules.excluded.find(path);
        let generated = || paths::generated(path).or_else(|| content::generated(file));
        let docs = || paths::docs(path);
        let uncounted = (excluded.map(|rule| (Class::Excluded, format!("exclude_files: {rule}"))))
            .or(binary.map(|reason| (Class::Binary, reason)))
            .or(vendored.map(|reason| (Class::Vendored, reason)))
            .or_else(|| Some((Class::Generated, ruled(Attribute::Generated, &generated)?)))
            .or_else(|| Some((Class::Docs, ruled(Attribute::Documentation, &docs)?)));
        if let Some((class, reason)) = uncounted {
            return verdict(class, reason, Nature::Written);
        }
        let test = paths::test(path);
        let class = test.as_ref().map_or(Class::Code, |_| Class::Test);
        match paths::data(path, class) {
            Some(reason) => verdict(class, reason.to_owned(), Nature::Data),
            None => {
                let reason = test.unwrap_or_else(|| "source or configuration".to_owned());
                verdict(class, reason, Nature::Written)
            }
        }
    }
}
