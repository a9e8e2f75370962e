//! Who may see figures about a person.

use serde::{Deserialize, Serialize};

/// Ordered from the least to the most that is shown.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumString,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case", ascii_case_insensitive)]
pub enum IndividualFigures {
    Nobody,
    SelfAndAdmins,
    #[default]
    Everyone,
}

/// When individual figures are hidden, a team's figures are shown only if it has at least this many
/// active people.
pub const MIN_ACTIVE_PEOPLE: usize = 3;
