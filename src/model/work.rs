//! A change's kind of work, and whether it declares the use of AI.

use super::text_enum;

text_enum! {
    #[derive(Default, Hash, PartialOrd, Ord, strum::EnumIter, strum::EnumString)]
    #[derive(serde::Deserialize, utoipa::ToSchema)]
    #[serde(rename_all = "snake_case")]
    WorkKind {
        Feature,
        Fix,
        Maintenance,
        Test,
        Docs,
        #[default]
        Unknown,
    }
}

text_enum! {
    /// Marks miss about half of all AI use, so no variant means "written by a person".
    #[derive(Default, Hash, PartialOrd, Ord, strum::EnumIter, strum::EnumString)]
    #[derive(serde::Deserialize, utoipa::ToSchema)]
    #[serde(rename_all = "snake_case")]
    AiInvolvement {
        /// An agent is the author.
        Agent,
        Assisted,
        #[default]
        Unmarked,
    }
}
