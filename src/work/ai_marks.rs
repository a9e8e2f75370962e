//! Finds the marks by which a change declares that an AI tool worked on it.

use serde::{Deserialize, Serialize};

use super::ai_tools::{AiTools, Tool};
use super::details::ChangeMetadata;
use crate::model::{AiInvolvement, Identity};
use crate::text::{self, fold_case};

/// The tool name that is recorded for a trailer that only says "AI" or "LLM".
const UNNAMED_TOOL: &str = "Unnamed";
const TRAILERS: [&str; 2] = ["assisted-by:", "generated-by:"];
/// Once a change has this many marks, only the first mark of each further tool is kept.
const MAX_MARKS: usize = 12;
const MAX_QUOTE_BYTES: usize = 100;

/// An author or a contributor of a change.
#[derive(Debug, Clone)]
pub enum NamedPerson {
    /// The change's author, or one of several who wrote its effective lines.
    Author(Identity),
    /// A co-author, or the author of one of its commits.
    Contributor(Identity),
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
pub struct AiMark {
    pub tool: String,
    /// Where the mark was found. It quotes the rule, never a person's name.
    pub found: String,
}

#[derive(Default)]
struct Marks(Vec<AiMark>);

impl Marks {
    fn add(&mut self, tool: &str, found: impl Into<String>) {
        let mark = AiMark {
            tool: tool.to_owned(),
            found: found.into(),
        };
        let is_new_tool = self.0.iter().all(|other| other.tool != tool);
        if !self.0.contains(&mark) && (self.0.len() < MAX_MARKS || is_new_tool) {
            self.0.push(mark);
        }
    }
}

pub(super) fn find(tools: &AiTools, metadata: &ChangeMetadata<'_>) -> (AiInvolvement, Vec<AiMark>) {
    let mut marks = Marks::default();
    let mut authors = 0;
    let mut agent_authors = 0;
    for person in &metadata.people {
        let (NamedPerson::Author(identity) | NamedPerson::Contributor(identity)) = person;
        let is_author = matches!(person, NamedPerson::Author(_));
        authors += usize::from(is_author);
        match tools.tool_with_identity(
            &identity.key,
            identity.github_login(),
            identity.name.as_deref(),
        ) {
            Some(tool) if is_author => {
                agent_authors += 1;
                marks.add(tool, "it is an author");
            }
            Some(tool) => marks.add(tool, "it is a co-author, or the author of a commit"),
            None => {
                let name = fold_case(identity.name.as_deref().unwrap_or_default());
                for (tool, suffix) in tool_patterns(tools, |tool| &tool.name_suffixes) {
                    if name.ends_with(suffix) {
                        marks.add(tool, format!("an author's name ends in {}", quote(suffix)));
                    }
                }
            }
        }
    }
    let branch = fold_case(metadata.branch.unwrap_or_default());
    for (tool, prefix) in tool_patterns(tools, |tool| &tool.branches) {
        if branch.starts_with(prefix) && !is_personal_prefix(prefix, metadata) {
            marks.add(tool, format!("the branch starts with {}", quote(prefix)));
        }
    }
    let texts = [metadata.title, metadata.description].into_iter();
    for text in texts.chain(metadata.commit_messages.iter().copied()) {
        find_in_text(tools, &without_review_blocks(tools, text), &mut marks);
    }
    let involvement = if authors > 0 && agent_authors == authors {
        AiInvolvement::Agent
    } else if marks.0.is_empty() {
        AiInvolvement::Unmarked
    } else {
        AiInvolvement::Assisted
    };
    (involvement, marks.0)
}

/// Returns the tool's name and the pattern, for each entry of the selected list of every tool.
fn tool_patterns<'a>(
    tools: &'a AiTools,
    list: impl Fn(&'a Tool) -> &'a Vec<String>,
) -> impl Iterator<Item = (&'a str, &'a str)> {
    (tools.tools.iter())
        .flat_map(move |tool| list(tool).iter().map(|pattern| (&*tool.name, &**pattern)))
}

/// True if an author's name or login starts with the branch prefix. Many people start their
/// branches with their first name.
fn is_personal_prefix(prefix: &str, metadata: &ChangeMetadata<'_>) -> bool {
    let word = prefix.trim_end_matches('/');
    let has_matching_name = |identity: &Identity| {
        let names = identity.name.iter().chain([&identity.login]);
        names
            .map(|name| fold_case(name))
            .any(|name| name.starts_with(word))
    };
    (metadata.people.iter()).any(
        |person| matches!(person, NamedPerson::Author(identity) if has_matching_name(identity)),
    )
}

/// Returns the text case-folded, and without the blocks that review bots wrote into it.
fn without_review_blocks(tools: &AiTools, text: &str) -> String {
    let mut text = fold_case(text);
    for name in &tools.reviewers.blocks {
        if let Some(start) = text.find(&format!("<!-- {name} -->")) {
            let end = text.rfind(&format!("<!-- /{name} -->"));
            let end = end.filter(|&end| end > start).unwrap_or(text.len());
            text.replace_range(start..end, "");
        }
    }
    text
}

/// Adds the marks in case-folded text. Every line is read, because squashing leaves trailers in
/// the middle of a message.
fn find_in_text(tools: &AiTools, text: &str, marks: &mut Marks) {
    for (tool, link) in tool_patterns(tools, |tool| &tool.links) {
        if text.contains(link) {
            marks.add(tool, format!("the text contains {}", quote(link)));
        }
    }
    // A quoted line is someone else's, as in the release notes of a dependency update.
    let unquoted_lines = text
        .lines()
        .filter(|line| !line.trim_start().starts_with(['>', '<']));
    for line in unquoted_lines {
        let line = line.trim_start_matches(|c: char| !c.is_alphanumeric());
        for (tool, start) in tool_patterns(tools, |tool| &tool.lines) {
            if line.starts_with(start) {
                marks.add(tool, format!("a line starts with {}", quote(start)));
            }
        }
        for trailer in TRAILERS {
            let value = line.strip_prefix(trailer);
            if let Some(tool) = value.and_then(|value| tool_in_trailer(tools, value)) {
                marks.add(tool, format!("a line starts with {}", quote(trailer)));
            }
        }
    }
}

/// Returns the tool that a trailer's value names. A trailer alone is not a mark, because some
/// projects use these trailers to credit people.
fn tool_in_trailer<'a>(tools: &'a AiTools, value: &str) -> Option<&'a str> {
    if let Some((_, address)) = value.split_once('<')
        && let Some((address, _)) = address.split_once('>')
        && address.contains('@')
    {
        let key = crate::model::IdentityKey::address(address);
        return tools.tool_with_identity(&key, None, None);
    }
    // The first keyword wins, because a model's name often follows the tool's.
    let words = || value.split(|c: char| !c.is_alphanumeric());
    let tool_of =
        |word| tool_patterns(tools, |tool| &tool.keywords).find(|(_, keyword)| *keyword == word);
    let named = words().find_map(tool_of).map(|(tool, _)| tool);
    named.or_else(|| {
        words()
            .any(|word| matches!(word, "ai" | "llm"))
            .then_some(UNNAMED_TOOL)
    })
}

fn quote(pattern: &str) -> String {
    format!("“{}”", text::truncate(pattern.trim(), MAX_QUOTE_BYTES))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{AccountId, IdentityKey};

    fn with_address(name: &str, address: &str) -> Identity {
        Identity {
            key: IdentityKey::address(address),
            name: Some(name.to_owned()),
            ..Identity::from_login("someone")
        }
    }

    fn account(id: i64, login: &str) -> Identity {
        Identity::from_github_account(AccountId(id), login, None, false)
    }

    fn by_person() -> ChangeMetadata<'static> {
        ChangeMetadata {
            people: vec![NamedPerson::Author(account(1, "writer"))],
            ..ChangeMetadata::default()
        }
    }

    /// Returns, for example, `assisted: Codex`.
    fn summary(metadata: &ChangeMetadata<'_>) -> String {
        let (involvement, marks) = find(AiTools::built_in(), metadata);
        let mut tools: Vec<&str> = marks.iter().map(|mark| &*mark.tool).collect();
        tools.dedup();
        format!("{involvement}: {}", tools.join(", "))
    }

    fn with_contributor(identity: Identity) -> String {
        let mut metadata = by_person();
        metadata.people.push(NamedPerson::Contributor(identity));
        summary(&metadata)
    }

    fn with_description(description: &str) -> String {
        summary(&ChangeMetadata {
            description,
            ..by_person()
        })
    }

    #[test]
    fn a_change_authored_only_by_a_tool_is_marked_agent() {
        let metadata = ChangeMetadata {
            people: vec![NamedPerson::Author(account(198_982_749, "Copilot"))],
            ..ChangeMetadata::default()
        };
        assert_eq!(summary(&metadata), "agent: Copilot");
    }

    #[test]
    fn a_change_by_a_tool_and_a_person_is_marked_assisted() {
        let claude = with_address("Claude Opus", "noreply@anthropic.com");
        assert_eq!(with_contributor(claude.clone()), "assisted: Claude Code");
        let mut metadata = by_person();
        metadata.people.push(NamedPerson::Author(claude));
        assert_eq!(summary(&metadata), "assisted: Claude Code");
    }

    #[test]
    fn an_aider_suffix_on_the_authors_name_is_marked_assisted() {
        let metadata = ChangeMetadata {
            people: vec![NamedPerson::Author(with_address(
                "A B (aider)",
                "a@example.com",
            ))],
            ..ChangeMetadata::default()
        };
        assert_eq!(summary(&metadata), "assisted: Aider");
    }

    #[test]
    fn review_bots_leave_no_mark() {
        assert_eq!(
            with_contributor(account(175_728_472, "Copilot")),
            "unmarked: "
        );
        let autofix = Identity {
            name: Some("Copilot Autofix powered by AI".to_owned()),
            ..account(7, "Copilot")
        };
        assert_eq!(with_contributor(autofix), "unmarked: ");
        assert_eq!(
            with_contributor(account(8, "coderabbitai[bot]")),
            "unmarked: "
        );
        let block =
            "<!-- CURSOR_SUMMARY -->\nhttps://cursor.com/agents?id=1\n<!-- /CURSOR_SUMMARY -->";
        assert_eq!(with_description(block), "unmarked: ");
    }

    #[test]
    fn people_with_a_tools_name_or_a_vendors_address_leave_no_mark() {
        for identity in [
            with_address("Claude", "claude@example.com"),
            with_address("A B", "ab@anthropic.com"),
        ] {
            assert_eq!(with_contributor(identity), "unmarked: ");
        }
    }

    #[test]
    fn a_branch_prefix_is_a_mark_unless_it_is_the_authors_name() {
        let on_branch = |login| ChangeMetadata {
            branch: Some("devin/123-fix"),
            people: vec![NamedPerson::Author(account(1, login))],
            ..ChangeMetadata::default()
        };
        assert_eq!(summary(&on_branch("writer")), "assisted: Devin");
        assert_eq!(summary(&on_branch("devin-writer")), "unmarked: ");
    }

    #[test]
    fn footers_and_trailers_are_found_anywhere_in_a_message() {
        for (text, expected) in [
            (
                "x\n🤖 Generated with [Claude Code](https://example.com)\ny",
                "assisted: Claude Code",
            ),
            (
                "* one\r\n\r\nMADE-WITH: Cursor\r\n* two",
                "assisted: Cursor",
            ),
            (
                "[Codex Task](https://chatgpt.com/codex/tasks/task_1)",
                "assisted: Codex",
            ),
            (
                "Assisted-by: GitHub Copilot (model: claude-opus)",
                "assisted: Copilot",
            ),
            ("Assisted-By: 🤖 Claude Code", "assisted: Claude Code"),
            ("Generated-by: LLM [coccinelle]", "assisted: Unnamed"),
        ] {
            assert_eq!(with_description(text), expected, "{text}");
        }
    }

    #[test]
    fn text_that_only_mentions_a_tool_is_not_a_mark() {
        for text in [
            "Assisted-by: A. Reviewer",
            "Assisted-by: Claude Example <claude@example.com>",
            "Generated-by: protoc",
            "Support the Claude-Session: header",
            "> Made-with: Cursor",
        ] {
            assert_eq!(with_description(text), "unmarked: ", "{text}");
        }
    }
}
