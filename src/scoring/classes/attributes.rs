//! The `linguist-*` attributes of `.gitattributes`, which override the built-in rules.

use std::collections::HashMap;

use gix_attributes::StateRef;
use gix_attributes::glob::pattern::Mode;
use gix_attributes::parse::Kind;

use crate::scoring::change::BaseFile;
use crate::scoring::patterns::GitPattern;

/// The limit on the rules of one file, of which the last are kept. Real files have dozens.
const MAX_RULES_PER_FILE: usize = 5_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Attribute {
    Generated,
    Vendored,
    Documentation,
}

impl Attribute {
    const ALL: [Self; 3] = [Self::Generated, Self::Vendored, Self::Documentation];

    fn name(self) -> &'static str {
        match self {
            Self::Generated => "linguist-generated",
            Self::Vendored => "linguist-vendored",
            Self::Documentation => "linguist-documentation",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    Set,
    Unset,
    /// `!name`, which restores the built-in rules.
    Unspecified,
}

struct Rule {
    pattern: GitPattern,
    attribute: Attribute,
    state: State,
}

/// The rules of each folder that has any, keyed by its path with a trailing slash.
pub struct Attributes(HashMap<String, Vec<Rule>>);

/// An attribute that a `.gitattributes` sets or unsets for a file.
pub struct Assignment<'a> {
    folder: &'a str,
    rule: &'a Rule,
}

impl Assignment<'_> {
    pub fn reason_if_set(self) -> Option<String> {
        let name = self.rule.attribute.name();
        (self.rule.state == State::Set).then(|| format!("{name} in {}.gitattributes", self.folder))
    }
}

impl Attributes {
    pub fn parse(files: &[BaseFile]) -> Self {
        let parse_file = |file: &BaseFile| {
            let folder = file.path.strip_suffix(".gitattributes")?;
            Some((folder.to_owned(), parse_rules(&file.text)))
                .filter(|(_, rules)| !rules.is_empty())
        };
        Self(files.iter().filter_map(parse_file).collect())
    }

    /// Finds the rule that applies to a path. As in git, the deepest `.gitattributes` wins, and
    /// within it the last matching line.
    pub fn find(&self, path: &str, attribute: Attribute) -> Option<Assignment<'_>> {
        if self.0.is_empty() {
            return None;
        }
        let folder_ends = path
            .rmatch_indices('/')
            .map(|(index, _)| index + 1)
            .chain([0]);
        let mut assignments = folder_ends.filter_map(|end| {
            let (folder, rules) = self.0.get_key_value(&path[..end])?;
            let relative: Vec<&str> = path[end..].split('/').collect();
            let matches =
                |rule: &&Rule| rule.attribute == attribute && rule.pattern.matches(&relative);
            let rule = rules.iter().rev().take(MAX_RULES_PER_FILE).find(matches)?;
            Some(Assignment { folder, rule })
        });
        assignments
            .next()
            .filter(|assignment| assignment.rule.state != State::Unspecified)
    }
}

/// Parses one `.gitattributes` file, skipping the lines that git would ignore.
fn parse_rules(text: &str) -> Vec<Rule> {
    let mut rules = Vec::new();
    for (kind, assignments, _) in gix_attributes::parse(text.as_bytes()).flatten() {
        let Kind::Pattern(pattern) = kind else {
            continue;
        };
        if pattern.mode.intersects(Mode::MUST_BE_DIR | Mode::NEGATIVE) {
            continue;
        }
        let anchor = if pattern.mode.contains(Mode::ABSOLUTE) {
            "/"
        } else {
            ""
        };
        for assignment in assignments.flatten() {
            let has_name = |attribute: &Attribute| attribute.name() == assignment.name.as_str();
            let Some(attribute) = Attribute::ALL.into_iter().find(has_name) else {
                continue;
            };
            let state = match assignment.state {
                StateRef::Value(value) if value.as_bstr() == "false" => State::Unset,
                StateRef::Set | StateRef::Value(_) => State::Set,
                StateRef::Unset => State::Unset,
                StateRef::Unspecified => State::Unspecified,
            };
            if let Ok(pattern) = GitPattern::parse(&format!("{anchor}{}", pattern.text)) {
                rules.push(Rule {
                    pattern,
                    attribute,
                    state,
                });
            }
        }
    }
    rules
}
