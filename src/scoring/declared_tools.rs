//! Checks that a skill's body uses the tools that its front matter declares.
//!
//! Most good skills leave some tool unmentioned, so matching is lenient, and only a body that
//! refers to none of them loses points.

use std::collections::HashSet;

use super::change::{FileChange, FileStatus, file_name};
use super::findings::{Finding, FindingId};
use super::front_matter;
use crate::text;

const SHELLS: [&str; 4] = ["bash", "sh", "zsh", "console"];
const MAX_TOOLS_IN_MESSAGE: usize = 8;

pub fn is_skill(path: &str) -> bool {
    file_name(path).eq_ignore_ascii_case("SKILL.md")
}

/// Returns a finding if a skill is new or declares different tools, and its body omits any of them.
pub fn check(file: &FileChange) -> Option<Finding> {
    if !is_skill(&file.path) || file.status == FileStatus::Removed {
        return None;
    }
    let content = file.full_text()?;
    let skill = front_matter::read(&content).ok()?;
    let declared = skill.declared_tools();
    if file.status != FileStatus::Added {
        let before = file.full_text_before()?;
        if front_matter::read(&before).is_ok_and(|old| old.declared_tools() == declared) {
            return None;
        }
    }
    let body = Body::new(skill.body);
    let unmentioned: Vec<&String> = declared.iter().filter(|t| !body.refers_to(t)).collect();
    let names = unmentioned.iter().take(MAX_TOOLS_IN_MESSAGE);
    let names: Vec<&str> = names.map(|name| text::truncate(name, 60)).collect();
    let names = names.join(", ");
    let (id, message) = match unmentioned.len() {
        0 => return None,
        n if n == declared.len() => (
            FindingId::UnreferencedTools,
            format!(
                "The body refers to none of the declared tools and dependencies ({names}), which \
                 costs 3 points of quality. Say how they are used, or remove them."
            ),
        ),
        _ => (
            FindingId::SomeToolsUnmentioned,
            format!("The body does not mention {names}. This costs nothing."),
        ),
    };
    Some(Finding::on_file(id, &file.path, message))
}

struct Body {
    words: HashSet<String>,
    has_shell_block: bool,
}

impl Body {
    fn new(body: &str) -> Self {
        let body = body.to_lowercase();
        // Some writing systems put no space around a tool's name.
        let ascii_names = body.split(|c: char| !c.is_ascii() || !is_name_char(c));
        let names = body.split(|c| !is_name_char(c)).chain(ascii_names);
        let words = names.flat_map(|word| word.split(['_', '-']).chain(word.split("__")));
        Self {
            words: words.map(str::to_owned).collect(),
            has_shell_block: SHELLS.iter().any(|shell| {
                ["```", "~~~"]
                    .iter()
                    .any(|fence| body.contains(&format!("{fence}{shell}")))
            }),
        }
    }

    fn refers_to(&self, tool: &str) -> bool {
        let tool = tool.to_lowercase();
        let (name, scope) = tool.split_once('(').unwrap_or((&tool, ""));
        // A body mentions only one part of `mcp__github__create_issue`, `server/tool` or
        // `pandas>=2`.
        let unversioned = name.split(['<', '>', '=', '~', '^']).next().unwrap_or(name);
        let mut parts = unversioned
            .split("__")
            .flat_map(|p| p.split(|c| !is_name_char(c)));
        let last_part = (parts.by_ref().filter(|p| p.contains(char::is_alphabetic))).last();
        let program = scope.split([' ', ':', ')']).next().map(file_name);
        let command = program.and_then(|name| name.split(|c| !is_name_char(c)).next());
        let mentions = |word: Option<&str>| {
            word.is_some_and(|word| !word.is_empty() && self.words.contains(word))
        };
        mentions(last_part) || (name == "bash" && (self.has_shell_block || mentions(command)))
    }
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '-'
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matching_is_lenient_but_uses_whole_words() {
        for (tool, body, expected) in [
            ("Read", "First read the file.", true),
            ("Read", "It is already in the README.", false),
            ("Bash(git add:*)", "Stage it with `git`.", true),
            ("Bash(./scripts/ship.sh:*)", "Run scripts/ship.sh", true),
            ("Bash(git add:*)", "Stage it.", false),
            ("Bash", "```sh\nls\n```", true),
            ("Bash", "~~~zsh\nls\n~~~", true),
            ("Read", "ファイルをReadで読む", true),
            ("mcp__github__create_issue", "Call create_issue.", true),
            (
                "mcp__github__create_issue",
                "Call mcp__github__create_issue.",
                true,
            ),
            ("mcp__github__*", "Ask GitHub.", true),
            ("pandas>=2.0", "Load it with pandas.", true),
            ("WebFetch(domain:example.com)", "Use the domain.", false),
        ] {
            assert_eq!(
                Body::new(body).refers_to(tool),
                expected,
                "{tool} in {body}"
            );
        }
    }
}
