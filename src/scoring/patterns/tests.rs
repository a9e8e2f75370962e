use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::scoring::fixtures::seeded;

fn one(pattern: &str) -> Result<PatternSet, PatternError> {
    PatternSet::parse(&[pattern.to_owned()])
}

#[test]
fn every_recorded_pattern_matches_as_minimatch_does_or_is_refused() {
    #[derive(serde::Deserialize)]
    struct Recorded {
        paths: Vec<String>,
        matches: BTreeMap<String, Vec<String>>,
    }
    let recorded: Recorded =
        serde_json::from_str(include_str!("../../../tests/data/minimatch.json")).unwrap();
    let mut refused = Vec::new();
    for (pattern, expected) in &recorded.matches {
        let Ok(set) = one(pattern) else {
            refused.push(pattern.as_str());
            continue;
        };
        let matched = recorded.paths.iter().filter(|p| set.find(p).is_some());
        assert_eq!(&matched.cloned().collect::<Vec<_>>(), expected, "{pattern}");
    }
    assert_eq!(
        refused,
        [
            "./prompts/**",
            "/prompts/**",
            "prompts/",
            "prompts/!(a)/index.md",
            "prompts/*(a|b)/index.md",
            "prompts/**/",
            "prompts/+(a|b)/index.md",
        ]
    );
}

#[test]
fn a_refusal_gives_the_reason_and_the_spelling_that_works() {
    for (pattern, expected) in [
        ("/prompts/**", "write `prompts/**`"),
        ("./prompts/*.md", "write `prompts/*.md`"),
        ("prompts/", "write `prompts/**`"),
        ("prompts/**/", "write `prompts/**`"),
        ("a/[bc", "`[` is never closed"),
        ("a/{b,c", "`{` is never closed"),
        ("a/@(b|c", "group is not closed"),
        ("!a", "leading `!`"),
        ("{1..1001}", "more than 1000 patterns"),
        ("{1..99999999999999999999}", "too large"),
        (&"{a,b}".repeat(10), "more than 1000 patterns"),
        (&"?(a)".repeat(10), "more than 1000 patterns"),
        (&"{".repeat(400), "nest"),
        (&"a".repeat(1001), "1000 characters"),
    ] {
        let reason = one(pattern).unwrap_err().reason;
        assert!(reason.contains(expected), "{pattern}: {reason}");
    }
    assert!(one("{1..1000}").is_ok());
}

#[test]
fn a_refusal_counts_comments_and_blank_lines_in_its_line_number() {
    let list = ["# skills", "", "ok/**", "bad/["].map(String::from);
    assert_eq!(PatternSet::parse(&list).unwrap_err().line, 4);
    assert_eq!(ExcludeRules::parse(&list).unwrap_err().line, 4);
    let long: Vec<String> = (0..501).map(|n| format!("p{n}")).collect();
    assert_eq!(PatternSet::parse(&long).unwrap_err().line, 501);
}

/// A backtracking matcher would not finish these.
#[test]
fn patterns_built_to_backtrack_get_an_answer() {
    let deep = format!("{}c", "a/".repeat(200));
    let long = format!("{}/c", "a".repeat(250));
    for (pattern, path) in [
        (format!("{}b/c", "**/a/".repeat(60)), &deep),
        (format!("{}b/c", "*a".repeat(100)), &long),
    ] {
        assert_eq!(one(&pattern).unwrap().find(path), None);
        assert_eq!(ExcludeRules::parse(&[pattern]).unwrap().find(path), None);
    }
}

#[test]
fn wildcards_ignore_case_and_take_brackets_as_text() {
    assert!(Wildcard::new("dependabot[bot]").matches("Dependabot[BOT]"));
    assert!(!Wildcard::new("dependabot[bot]").matches("dependabotb"));
    assert!(Wildcard::new("Revert \"*").matches("revert \"Add a/b\""));
    assert!(Wildcard::new("é?").matches("É🎉"));
}

fn ignore_line() -> impl Strategy<Value = String> {
    let name = select(vec![
        "a",
        "b",
        "*",
        "**",
        "***",
        "*.md",
        "a*",
        "?",
        "??",
        "[ab]",
        "[!a]",
        "[a-c]*",
        "[]a]",
        "[[:digit:]]",
        "é",
        "{a,b}",
        r"\#c",
        r"\!d",
        "a b",
        r"a\ ",
        "x.md",
        ".e",
        "**.md",
    ]);
    let names = prop::collection::vec(name, 1..4);
    let start = select(vec!["", "", "", "/", "!", "!/", "#"]);
    let end = select(vec!["", "", "", "/", " "]);
    (start, names, end).prop_map(|(start, names, end)| format!("{start}{}{end}", names.join("/")))
}

fn file_path() -> impl Strategy<Value = String> {
    let name = select(vec![
        "a", "a", "b", "ab", "x.md", "7", "é", "{a,b}", "#c", "!d", "a b", "a ", ".e", "]",
    ]);
    prop::collection::vec(name, 1..5).prop_map(|names| names.join("/"))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn exclusions_agree_with_git(
        lines in prop::collection::vec(ignore_line(), 1..6),
        paths in prop::collection::btree_set(file_path(), 40),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let git = || {
            let mut git = Command::new("git");
            git.env_clear().env("PATH", std::env::var_os("PATH").unwrap());
            git.env("GIT_CONFIG_NOSYSTEM", "1").current_dir(&folder);
            git.args(["-c", "core.quotePath=false", "-c", "core.ignoreCase=false"]);
            git
        };
        git().args(["init", "--quiet", "--template="]).output().unwrap();
        std::fs::write(folder.path().join(".gitignore"), lines.join("\n") + "\n").unwrap();
        let output = git().args(["check-ignore", "--"]).args(&paths).output().unwrap();
        prop_assert!(matches!(output.status.code(), Some(0 | 1)));
        let stdout = String::from_utf8(output.stdout).unwrap();

        let rules = ExcludeRules::parse(&lines).unwrap();
        let ours = paths.iter().map(String::as_str).filter(|p| rules.find(p).is_some());
        prop_assert_eq!(ours.collect::<BTreeSet<_>>(), stdout.lines().collect());
    }
}
