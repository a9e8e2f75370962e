use super::signals::Signal;
use super::vocabulary::CodeLine;
use crate::scoring::fixtures::{added, edited, estimated, numbered};
use crate::scoring::rubric::Dimension;

#[test]
fn a_three_line_flag_is_near_the_published_base_of_five() {
    let flag = "if flags.enabled(\"new_checkout\") {\n    return new_checkout(cart);\n}\n";
    let before = "fn checkout(cart: Cart) {\nold(cart)\n}\n";
    let after = format!("fn checkout(cart: Cart) {{\n{flag}old(cart)\n}}\n");
    let score = estimated([edited("src/checkout.rs", before, &after)]);
    assert!((4..=6).contains(&score.base_score), "{score:#?}");
}

#[test]
fn five_hundred_lines_of_boilerplate_are_near_the_published_base_of_twelve() {
    let accessor = |n| {
        format!(
            "public String get{n}() {{\n  return this.field{n};\n}}\nprivate String field{n};\n"
        )
    };
    let class = format!(
        "public class Customer {{\n{}}}\n",
        (0..125).map(accessor).collect::<String>()
    );
    let score = estimated([added("src/Customer.java", &class)]);
    assert_eq!(score.effort.effective_lines, 502);
    assert!((9..=15).contains(&score.base_score), "{score:#?}");
}

#[test]
fn tests_next_to_code_raise_only_quality() {
    let code = || added("src/a.py", "def a(x):\n    return x + 1\n");
    let tests = numbered(
        "def test_#(): assert lock_mutex(a(#)) if auth else raises(#)",
        40,
    );
    let untested = estimated([code()]);
    let tested = estimated([code(), added("tests/test_a.py", &tests)]);
    for dimension in Dimension::ALL {
        let gain = tested.rubric.score(dimension) - untested.rubric.score(dimension);
        assert_eq!(gain > 0, dimension == Dimension::Quality, "{dimension:?}");
    }
}

#[test]
fn words_in_strings_and_comments_are_not_signals() {
    let signals = |line| CodeLine::parse(line).signals();
    assert_eq!(signals("x = \"if mutex \\\" auth\" # while encrypt"), []);
    assert_eq!(signals("call(x); // if the mutex fails"), []);
    let found = [
        Signal::Branches,
        Signal::Concurrency,
        Signal::Authentication,
    ];
    assert_eq!(signals("if state_mutex.refreshOauthCookie('é')"), found);
    assert_eq!(
        signals("static int parse(char *s) {"),
        [Signal::Definitions]
    );
}

#[test]
fn the_factors_name_what_was_found() {
    let sql = "ALTER TABLE users DROP COLUMN password;\n";
    let score = estimated([added("db/migrations/0002_users.sql", sql)]);
    let (_, risk) = score
        .rubric
        .marks()
        .find(|(d, _)| *d == Dimension::Risk)
        .unwrap();
    assert_eq!(risk.factors, "Found 1 migration, 1 line on authentication.");
    assert!(score.grader.is_estimate());
}

#[test]
fn a_skill_with_examples_and_rules_scores_higher_than_a_plain_one_of_equal_length() {
    let front_matter = "---\nname: ship\ndescription: Ships\n---\n";
    let rich = numbered(
        "## Step #\nUse when # applies. If it fails, stop.\n```sh\nship #\n```",
        8,
    );
    let bare = numbered("Words number #.", 40);
    let base = |body: &str| {
        estimated([added(
            "skills/ship/SKILL.md",
            &format!("{front_matter}{body}"),
        )])
        .base_score
    };
    assert!(base(&rich) >= base(&bare) + 6);
}

#[test]
fn shuffling_statements_earns_no_base() {
    let lines = numbered("step_#();", 40);
    let shuffled: String = lines.lines().rev().flat_map(|line| [line, "\n"]).collect();
    let score = estimated([edited("src/a.ts", &lines, &shuffled)]);
    assert_eq!(score.effort.effective_lines, 78);
    assert_eq!(score.base_score, 0);
}
