//! Warnings and notices that accompany a score.

use serde::{Deserialize, Serialize};

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, utoipa::ToSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum FindingId {
    AddressesGrader,
    PartialDiff,
    UnreferencedTools,
    UnstructuredMemory,
    MissingFrontMatter,
    NotText,
    InvalidYaml,
    CapBarelyLifted,
    ProseOnly,
    SizeUnknown,
    PatchMissing,
    FrontMatterUnchecked,
    UnrecognisedAgentFile,
    SomeToolsUnmentioned,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    /// The finding changed the score, or makes it less reliable.
    Warning,
    Notice,
}

impl FindingId {
    pub fn name(self) -> String {
        crate::text::serde_name(&self)
    }

    pub fn severity(self) -> Severity {
        // The warnings are declared first.
        if self <= Self::InvalidYaml {
            Severity::Warning
        } else {
            Severity::Notice
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Finding {
    pub id: FindingId,
    /// Null for a finding about the whole change.
    pub path: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    pub message: String,
}

impl Finding {
    pub fn on_change(id: FindingId, message: impl Into<String>) -> Self {
        Self {
            id,
            path: None,
            line: None,
            message: message.into(),
        }
    }

    pub fn on_file(id: FindingId, path: &str, message: impl Into<String>) -> Self {
        Self {
            path: Some(path.to_owned()),
            ..Self::on_change(id, message)
        }
    }
}
