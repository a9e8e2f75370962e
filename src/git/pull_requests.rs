//! The pull request that a commit's message names.

use std::sync::LazyLock;

use regex::Regex;

use crate::ids::PullNumber;

#[derive(Debug, PartialEq, Eq)]
pub struct Named {
    pub number: Option<PullNumber>,
    pub title: String,
    pub description: String,
}

/// GitHub's merge and squash, then bors's, Azure's and Bitbucket's. With no `title` in the
/// subject, the body's first line is the title.
const SUBJECTS: [&str; 5] = [
    r"^Merge (?:pull request|PR) #(?<number>[0-9]+)",
    r"^(?<title>.*?) *\(#(?<number>[0-9]+)\)$",
    r"^(?:Auto merge|Rollup merge) of #(?<number>[0-9]+)",
    r"^Merged PR (?<number>[0-9]+): (?<title>.*)",
    r"^Merged in .* \(pull request #(?<number>[0-9]+)\)$",
];

static PATTERNS: LazyLock<[Regex; 5]> =
    LazyLock::new(|| SUBJECTS.map(|pattern| Regex::new(pattern).expect("a fixed expression")));

fn first_line(text: &str) -> (&str, &str) {
    let (first, rest) = text.trim().split_once('\n').unwrap_or((text, ""));
    (first.trim(), rest.trim())
}

pub fn read(message: &str) -> Named {
    let (subject, body) = first_line(message);
    let found = PATTERNS
        .iter()
        .find_map(|pattern| pattern.captures(subject));
    let part = |name| Some(found.as_ref()?.name(name)?.as_str());
    let (title, description) = match part("title") {
        Some(title) if !title.is_empty() => (title, body),
        None if found.is_some() && !body.is_empty() => first_line(body),
        _ => (subject, body),
    };
    Named {
        number: part("number")
            .and_then(|number| number.parse().ok())
            .map(PullNumber),
        title: title.to_owned(),
        description: description.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn merges_and_squashes_name_their_pull_request_and_mentions_do_not() {
        for (message, number, title) in [
            (
                "Merge pull request #12 from a/b\r\n\r\nAdd a cache\r\nWhy",
                Some(12),
                "Add a cache",
            ),
            (
                "Merge pull request #12 from a/b",
                Some(12),
                "Merge pull request #12 from a/b",
            ),
            ("Fix it (#3) (#45)\n\nWhy", Some(45), "Fix it (#3)"),
            (
                "Auto merge of #7 - a:b, r=c\n\nSpeed up",
                Some(7),
                "Speed up",
            ),
            ("Merged PR 8: Add logs", Some(8), "Add logs"),
            ("Revert \"Fix it (#3)\"", None, "Revert \"Fix it (#3)\""),
            ("Fixes #3 at last", None, "Fixes #3 at last"),
            ("", None, ""),
        ] {
            let named = super::read(message);
            assert_eq!(
                (named.number.map(i64::from), &*named.title),
                (number, title)
            );
        }
    }
}
