use super::Discount::{self, *};
use crate::scoring::change::FileChange;
use crate::scoring::fixtures::{added, change, edited, measured, numbered, removed, rules};
use crate::scoring::measure;

/// The effective lines, and the discounts of all files added up.
fn count(files: impl IntoIterator<Item = FileChange>) -> (u64, Vec<(Discount, u32)>) {
    let measured = measured(files);
    let mut discounts = super::Discounts::new();
    for (discount, lines) in measured.files.iter().flat_map(|file| &file.tally.discounts) {
        *discounts.entry(*discount).or_default() += lines;
    }
    (
        measured.effort.effective_lines,
        discounts.into_iter().collect(),
    )
}

#[test]
fn wrapping_a_block_in_a_condition_counts_only_the_condition() {
    let after = "if on {\n    a();\r\n    b();\n\n}\n";
    let expected = (2, vec![(Blank, 1), (Whitespace, 4)]);
    assert_eq!(count([edited("a.rs", "a();\nb();\n", after)]), expected);
}

#[test]
fn a_formatters_rewrapping_counts_for_nothing_either_way() {
    let (one, many) = (
        "call(first, second);\n",
        "call(\n    first,\n    second,\n);\n",
    );
    assert_eq!(
        count([edited("a.rs", one, many)]),
        (0, vec![(Whitespace, 5)])
    );
    assert_eq!(
        count([edited("a.rs", many, one)]),
        (0, vec![(Whitespace, 5)])
    );
    assert_eq!(
        count([edited("a.rs", one, &many.replace("second", "third"))]).0,
        5
    );
}

#[test]
fn commenting_code_out_is_a_change() {
    assert_eq!(
        count([edited("a.rs", "a();\nb();\n", "// a();\n// b();\n")]).0,
        4
    );
}

#[test]
fn a_run_of_three_moves_for_free_and_a_run_of_two_does_not() {
    let moved = |lines| {
        let run = numbered("step#();", lines);
        count([
            edited("a.rs", &format!("a();\n{run}"), "a();\n"),
            edited("b.rs", "b();\n", &format!("b();\n{run}")),
        ])
    };
    assert_eq!(moved(3), (0, vec![(Moved, 6)]));
    assert_eq!(moved(2), (4, vec![]));
}

#[test]
fn one_removal_pays_for_one_addition_and_uncounted_files_pay_for_none() {
    let run = numbered("step#();", 5);
    let twice = format!("{run}between();\n{run}");
    assert_eq!(
        count([removed("a.rs", &run), added("b.rs", &twice)]),
        (6, vec![(Moved, 10)])
    );
    assert_eq!(
        count([removed("vendor/a.rs", &run), added("b.rs", &run)]),
        (5, vec![])
    );
}

#[test]
fn a_skill_kept_in_three_folders_counts_once_when_added_or_edited() {
    let skill = "---\nname: a\n---\nDo it.\n";
    let paths = [".agents", ".claude", ".gemini"].map(|tool| format!("{tool}/skills/a/SKILL.md"));
    assert_eq!(
        count(paths.iter().map(|path| added(path, skill))),
        (4, vec![(Copy, 8)])
    );
    let after = format!("{skill}Check it.\n");
    assert_eq!(
        count(paths.iter().map(|path| edited(path, skill, &after))),
        (1, vec![(Copy, 2)])
    );
}

#[test]
fn the_same_edit_to_two_files_of_code_counts_twice() {
    assert_eq!(
        count(["a.rs", "b.rs"].map(|path| edited(path, "a();\n", "b();\n"))).0,
        4
    );
}

#[test]
fn an_artifact_in_a_vendored_tree_counts_for_nothing() {
    assert_eq!(
        count([added("node_modules/x/AGENTS.md", "# Rules\n- one\n")]),
        (0, vec![(Vendored, 2)])
    );
}

#[test]
fn comments_count_up_to_ten_or_the_other_lines() {
    let file = |code, comments| {
        [added(
            "a.rs",
            &(numbered("f#();", code) + &numbered("// on #", comments)),
        )]
    };
    assert_eq!(count(file(2, 100)), (12, vec![(Comments, 90)]));
    assert_eq!(count(file(30, 100)), (60, vec![(Comments, 70)]));
    let docstring = format!(
        "def f():\n    \"\"\"\n{}    \"\"\"\n",
        numbered("words #", 50)
    );
    assert_eq!(
        count([added("a.py", &docstring)]),
        (11, vec![(Comments, 42)])
    );
}

#[test]
fn padding_is_seen_in_any_block_and_directives_are_no_comments() {
    let pad = numbered("pad #", 100);
    let (top, end) = (format!("/*\n{}", numbered("old #", 9)), "*/\nf();\n");
    for (file, effective) in [
        (added("a.py", &format!("x = 1\n\"\"\"\n{pad}\"\"\"\n")), 11),
        (added("a.py", &format!("x = \"\"\"\na\n\"\"\"\n{pad}")), 103),
        (added("a.c", &format!("int y; /*\n{pad}*/\n")), 11),
        (
            edited("a.c", &format!("{top}{end}"), &format!("{top}{pad}{end}")),
            10,
        ),
        (added("bin/run", &pad.replace("pad", "// pad")), 10),
        (added("config.h.in", &pad.replace("pad", "#define A")), 100),
    ] {
        assert_eq!(count([file.clone()]).0, effective, "{:?}", file.content);
    }
}

#[test]
fn data_and_fixtures_count_for_their_first_fifty_lines() {
    for path in ["seed.csv", "tests/fixtures/page.html"] {
        assert_eq!(
            count([added(path, &numbered("row,#", 80))]),
            (50, vec![(Data, 30)])
        );
    }
}

#[test]
fn with_discounts_off_every_changed_line_counts() {
    let files = [
        edited("a.rs", "a();\n", "  a();\n\n"),
        added("b.csv", &numbered("#", 80)),
    ];
    let measured = measure(change(files), &rules("discount_mechanical = false"));
    assert_eq!(measured.effort.effective_lines, 83);
}

#[test]
fn a_long_file_of_few_distinct_lines_is_still_seen_as_reindented() {
    let lines = |indent: &str| -> String {
        (0..5_000)
            .map(|n| format!("{indent}f{}();\n", n * n % 7))
            .collect()
    };
    assert_eq!(
        count([edited("a.rs", &lines(""), &lines("\t"))]),
        (0, vec![(Whitespace, 10_000)])
    );
}
