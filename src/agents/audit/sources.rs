//! Checks the documents that the guides import or link to.

use super::check::{Applies, Category, CheckDefinition, CheckResult};
use super::input::AuditInput;
use super::{accuracy, points};
use crate::agents::target::MAIN_FILES;

pub const CHECKS: &[CheckDefinition] = &[
    CheckDefinition {
        id: "sources_referenced",
        name: "Imports and links resolve",
        category: Category::Grounding,
        applies: Applies::Always,
        evaluate: check_links_resolve,
        fix: (
            "fix_references",
            "Fix or remove the broken imports and links.",
        ),
    },
    CheckDefinition {
        id: "sources_configured",
        name: "Further documentation is linked",
        category: Category::Bonus,
        applies: Applies::Always,
        evaluate: check_linked_documents,
        fix: (
            "add_sources",
            "Link the documents that an agent should read for architecture or conventions.",
        ),
    },
];

/// Checks that imports and links resolve. Valid references to main files are not counted, so that
/// the result does not depend on which main file holds the guide.
fn check_links_resolve(input: &AuditInput<'_>) -> CheckResult {
    match input
        .sources
        .iter()
        .filter(|source| !source.exists() || !MAIN_FILES.contains(&&*source.text))
        .count()
    {
        0 => CheckResult::not_applicable("The guides have no imports or links."),
        total => CheckResult::proportional(
            points::SOURCES_RESOLVE,
            total,
            accuracy::describe_missing(&input.sources),
            "reference",
            "Broken",
        ),
    }
}

fn check_linked_documents(input: &AuditInput<'_>) -> CheckResult {
    let is_document = |path: &str| {
        [".md", ".mdx", ".rst"]
            .iter()
            .any(|suffix| path.ends_with(suffix))
    };
    let mentioned_documents = input.paths.iter().filter(|path| is_document(&path.text));
    let found = input
        .sources
        .iter()
        .chain(mentioned_documents)
        .find(|source| source.exists() && !MAIN_FILES.contains(&&*source.text));
    let found = found.map(|source| format!("{} references {}.", source.file, source.text));
    CheckResult::pass_if_found(
        points::SOURCES,
        found,
        "The guides reference no other document.",
    )
    .requires_content(input)
}
