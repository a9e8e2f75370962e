//! The documents that the guides import or link to.

use super::check::{Applies, Category, Definition, Outcome};
use super::setup::Setup;
use super::{accuracy, points};
use crate::agents::target::MAIN_FILES;

pub const CHECKS: &[Definition] = &[
    Definition {
        id: "sources_referenced",
        name: "Imports and links resolve",
        category: Category::Grounding,
        applies: Applies::Always,
        judge: resolve,
        remedy: (
            "fix_references",
            "Correct or delete the imports and links that lead nowhere.",
        ),
    },
    Definition {
        id: "sources_configured",
        name: "Deeper documents are linked",
        category: Category::Bonus,
        applies: Applies::Always,
        judge: configured,
        remedy: (
            "add_sources",
            "Link the documents that an agent should read for architecture or conventions.",
        ),
    },
];

/// One main file that leads to another is no source, so neither check depends on which has the text.
fn resolve(setup: &Setup<'_>) -> Outcome {
    match setup
        .sources
        .iter()
        .filter(|source| !source.is_real() || !MAIN_FILES.contains(&&*source.text))
        .count()
    {
        0 => Outcome::unjudged("The guides import and link nothing."),
        all => Outcome::share(
            points::SOURCES_RESOLVE,
            all,
            accuracy::missing(&setup.sources),
            "source",
            "lead nowhere",
        ),
    }
}

fn configured(setup: &Setup<'_>) -> Outcome {
    let is_document = |path: &str| {
        [".md", ".mdx", ".rst"]
            .iter()
            .any(|end| path.ends_with(end))
    };
    let named = setup.paths.iter().filter(|path| is_document(&path.text));
    let found = setup
        .sources
        .iter()
        .chain(named)
        .find(|source| source.is_real() && !MAIN_FILES.contains(&&*source.text));
    let found = found.map(|source| format!("{} leads to {}.", source.file, source.text));
    Outcome::for_finding(
        points::SOURCES,
        found,
        "The guides lead to no other document.",
    )
    .given_substance(setup)
}
