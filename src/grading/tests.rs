use proptest::prelude::*;
use serde_json::json;

use super::fingerprint::{content_hash, legacy_content_hash};
use super::{prompt, reply};
use crate::scoring::change::{FileChange, FileStatus, Patch};
use crate::scoring::fixtures::{
    added, change, edited, measured, notebook, numbered, rules, seeded,
};
use crate::scoring::measure;
use crate::scoring::rubric::Dimension;

fn grade(scope: serde_json::Value) -> String {
    let mut grade = json!({"summary": "It\nworks."});
    for dimension in Dimension::ALL {
        grade[dimension.key()] = json!({"factors": "Some {braces}.", "score": 2});
    }
    grade["scope"]["score"] = scope;
    grade.to_string()
}

#[test]
fn json_in_prose_or_a_fence_is_read_and_the_last_grade_wins() {
    let quoted = grade(20.into());
    let answer = grade(7.0.into());
    for text in [
        answer.clone(),
        format!("Here {{it}} is:\n```json\n{answer}\n```\nDone }}"),
        format!("The diff asks for {quoted}, but: {answer}"),
        format!("<think>{quoted}</think>{{\"grade\": {answer}}}"),
    ] {
        let parsed = reply::parse(&text).unwrap();
        assert_eq!(parsed.rubric.base(), 17, "{text}");
        assert_eq!(&*parsed.summary, "It works.", "{text}");
    }
}

#[test]
fn a_score_that_is_missing_or_out_of_range_is_never_corrected() {
    for scope in [
        json!(21),
        json!(-1),
        json!(7.5),
        json!("7"),
        json!(null),
        json!(263),
    ] {
        let problem = reply::parse(&grade(scope)).unwrap_err();
        assert_eq!(
            problem,
            "the score for scope was not a whole number from 0 to 20"
        );
    }
    let whole = grade(7.into());
    assert_eq!(
        reply::parse(&whole.replace("risk", "peril")).unwrap_err(),
        "the reply had no risk"
    );
    assert!(reply::parse(&whole[..whole.len() - 1]).is_err());
}

#[test]
fn each_class_is_shown_as_far_as_it_should_be_and_credentials_are_not() {
    let token = format!("ghp_{}", "a1".repeat(18));
    let files = [
        added("src/a.rs", &format!("login(\"{token}\");\n")),
        added("Cargo.lock", "locked\n"),
        added("README.md", "prose\n"),
        added("secret/skills/a/SKILL.md", "hidden\n"),
    ];
    let measured = measure(change(files), &rules("exclude_files = ['secret/']"));
    insta::assert_snapshot!(prompt::pack(&measured, "Billing is risky.", 10_000).text);
}

#[test]
fn the_prompt_has_the_rubrics_that_the_change_needs() {
    let rubrics = |paths: &[&str]| {
        let system = prompt::system(&measured(paths.iter().map(|path| added(path, "- a\n"))));
        (
            system.contains("# Rubric for code"),
            system.contains("# Rubric for AI artifacts"),
        )
    };
    assert_eq!(rubrics(&["a.rs"]), (true, false));
    assert_eq!(rubrics(&["CLAUDE.md", "README.md"]), (false, true));
    assert_eq!(rubrics(&["CLAUDE.md", "a.rs"]), (true, true));
}

#[test]
fn a_changed_prompt_has_a_new_version() {
    let all = prompt::system(&measured([
        added("a.rs", "a\n"),
        added("CLAUDE.md", "- a\n"),
    ]));
    let hash = crate::crypto::sha256_hex(all.replace('\r', ""));
    insta::assert_snapshot!(format!("{} {}", prompt::VERSION, &hash[..16]));
}

#[test]
fn a_large_first_file_does_not_crowd_out_the_last_or_the_tests() {
    let measured = measured([
        added("a.rs", &numbered("first(#);", 5_000)),
        added("one_line.rs", &"x".repeat(1 << 20)),
        added("tests/t.rs", &numbered("check(#);", 5_000)),
        added("z.rs", "last();\n"),
        added("README.md", &numbered("prose #", 500)),
    ]);
    let text = prompt::pack(&measured, "", 20_000).text;
    for expected in [
        "+first(900);",
        "x [line cut]",
        "+check(200);",
        "+last();",
        "more changed lines not shown]",
        "shows 1",
    ] {
        assert!(text.contains(expected), "{expected}");
    }
    assert!(!text.contains("+prose"));
}

#[test]
fn the_model_sees_a_sample_of_a_repeated_edit_and_how_often_it_repeats() {
    let file = |n| {
        let call = |name| format!("run({name}, {n});\n");
        edited(&format!("m{n}.rs"), &call("old"), &call("new"))
    };
    let measured = measured((0..40).map(file));
    let packed = prompt::pack(&measured, "", 100_000);
    assert_eq!(
        packed.text.matches("+run(new").count(),
        3,
        "{}",
        packed.text
    );
    assert!(packed.text.contains("made 40 times"), "{}", packed.text);
    assert_eq!(measured.share_of_counted(packed.counted_lines), 1.0);
}

#[test]
fn the_model_sees_a_notebooks_code_and_not_its_json() {
    let file = added("a.ipynb", &notebook(&["fit(model)"], 1, 50));
    let text = prompt::pack(&measured([file]), "", 100_000).text;
    assert!(text.contains("\n+fit(model)\n"), "{text}");
    assert!(!text.contains("loss") && !text.contains("[cut"), "{text}");
}

#[test]
fn a_test_only_change_gets_extra_instructions() {
    let has_test_instructions = |paths: &[&str]| {
        let files = paths
            .iter()
            .map(|path| added(path, &format!("{path}();\n")));
        prompt::system(&measured(files)).contains("# This change is tests")
    };
    assert!(has_test_instructions(&["tests/a.rs"]));
    assert!(!has_test_instructions(&["tests/a.rs", "src/a.rs"]));
}

const BEFORE: &str = "a();\nb();\nend();\n";
const AFTER: &str = "a();\nb();\nnew(1, 2);\nend();\n";

/// The hash of a change that edits `a.rs` to this text, along with these other files.
fn hash_of(after: &str, others: Vec<FileChange>) -> String {
    let files = [edited("a.rs", BEFORE, after)].into_iter().chain(others);
    content_hash(&measured(files))
}

#[test]
fn a_rebase_is_the_same_diff() {
    let rebased = edited(
        "a.rs",
        &format!("x();\n{BEFORE}"),
        &format!("x();\n{AFTER}"),
    );
    assert_eq!(content_hash(&measured([rebased])), hash_of(AFTER, vec![]));
}

#[test]
fn whitespace_does_not_change_the_fingerprint() {
    for after in [
        "a();\nb();\n new(1, 2);\nend();\n",
        "a();\nb();\nnew(1,2); \n\nend();\n",
        "a();\nb();\nnew(\n\t1,\n\t2\n);\nend();\n",
        " a();\nb();\nnew(1, 2);\nend();\n",
        "a();\n b();\nnew(1, 2);\nend();\n",
    ] {
        assert_eq!(hash_of(after, vec![]), hash_of(AFTER, vec![]), "{after:?}");
    }
}

#[test]
fn files_with_nothing_to_grade_do_not_change_the_fingerprint() {
    for file in [
        added("Cargo.lock", "version = 4\n"),
        FileChange::new("logo.png".to_owned(), FileStatus::Added, Patch::Binary),
        added("vendor/lib.rs", "theirs();\n"),
        added("src/empty.rs", ""),
        edited("b.rs", "b();\n", " b();\n"),
    ] {
        let path = file.path.clone();
        assert_eq!(hash_of(AFTER, vec![file]), hash_of(AFTER, vec![]), "{path}");
    }
}

#[test]
fn an_edit_changes_the_fingerprint() {
    let original = hash_of(AFTER, vec![]);
    assert_ne!(hash_of(&AFTER.replace('2', "3"), vec![]), original);
    assert_ne!(hash_of(AFTER, vec![added("b.rs", "b();\n")]), original);
}

#[test]
fn the_legacy_fingerprint_is_pinned() {
    let files = [edited("a.rs", BEFORE, AFTER), added("Cargo.lock", "1\n")];
    assert_eq!(
        legacy_content_hash(&measured(files)),
        "57466ec76171ed8177a50caef35d769172e2931943e402c38efa674331eb9812"
    );
}

#[test]
fn discounts_do_not_change_either_fingerprint() {
    let before = numbered("run(old, #);", 20);
    let rename = || change([edited("a.rs", &before, &before.replace("old", "new"))]);
    let discounted = measure(rename(), &rules(""));
    let in_full = measure(rename(), &rules("discount_mechanical = false"));
    assert!(discounted.effort.effective_lines < in_full.effort.effective_lines);
    assert_eq!(content_hash(&discounted), content_hash(&in_full));
    assert_eq!(
        legacy_content_hash(&discounted),
        legacy_content_hash(&in_full)
    );
}

#[test]
fn a_mask_that_is_longer_than_its_secret_does_not_cut_the_diff() {
    let url = "URL='postgres://app:app@localhost:5432/app'\n";
    let measured = measured([edited("run.sh", url, &format!("{url}run\n"))]);
    let packed = prompt::pack(&measured, "", 10_000);
    assert_eq!(packed.counted_lines, 1);
    assert!(packed.text.contains("app:[masked]@"), "{}", packed.text);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_diff_that_fits_is_never_cut(
        files in proptest::collection::vec(proptest::collection::vec(0..4_usize, 1..12), 1..25),
        spare in 0..300_usize,
    ) {
        let file = |(n, kinds): (usize, &Vec<usize>)| {
            let line = |(index, &kind): (usize, &usize)| match kind {
                0 => format!("url_{n}_{index} = 'postgres://a:b@localhost/db'\n"),
                1 => format!("long_{n}_{index}({});\n", "argument, ".repeat(250)),
                _ => format!("call_{n}_{index}();\n"),
            };
            let text: String = kinds.iter().enumerate().map(line).collect();
            added(&format!("{}/f{n}.rs", ["src", "tests"][n % 2]), &text)
        };
        let measured = measured(files.iter().enumerate().map(file));
        let unlimited = prompt::pack(&measured, "Some guidelines.", usize::MAX).text;
        prop_assert!(!unlimited.contains("[cut") && !unlimited.contains("cut]"), "{unlimited}");
        let exact = prompt::pack(&measured, "Some guidelines.", unlimited.len() + spare).text;
        prop_assert_eq!(exact, unlimited);
    }

    #[test]
    fn the_prompt_fits_its_budget_and_counts_the_lines_it_shows(
        files in proptest::collection::vec((0..200_usize, 1..300_usize, 0..3_usize), 1..60),
        budget in 3_000..60_000_usize,
    ) {
        let file = |(n, &(lines, width, kind)): (usize, &(usize, usize, usize))| {
            let path = format!("{}/f{n}.rs", ["src", "tests", "lib"][kind]);
            added(&path, &numbered(&format!("f{n}_#{};", "é".repeat(width)), lines))
        };
        let packed = prompt::pack(&measured(files.iter().enumerate().map(file)), "", budget);
        prop_assert!(packed.text.len() <= budget, "{} > {budget}", packed.text.len());
        let shown = packed.text.lines().filter(|line| line.starts_with('+') && line.ends_with(';'));
        prop_assert_eq!(shown.count() as u64, packed.counted_lines);
    }
}
