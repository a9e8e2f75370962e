use super::Discount::{self, *};
use crate::scoring::change::FileChange;
use crate::scoring::fixtures::{
    added, change, edited, measured, notebook, numbered, removed, renamed, rules,
};
use crate::scoring::measure;

/// A change's effective lines, and the discounts of all its files added up.
#[derive(Debug, PartialEq)]
struct Totals {
    effective: u64,
    discounts: Vec<(Discount, u32)>,
}

fn totals(effective: u64, discounts: &[(Discount, u32)]) -> Totals {
    Totals {
        effective,
        discounts: discounts.to_vec(),
    }
}

fn count(files: impl IntoIterator<Item = FileChange>) -> Totals {
    let measured = measured(files);
    let mut discounts = super::Discounts::new();
    for (discount, lines) in measured
        .files
        .iter()
        .flat_map(|file| &file.counts.discounts)
    {
        *discounts.entry(*discount).or_default() += lines;
    }
    Totals {
        effective: measured.effort.effective_lines,
        discounts: discounts.into_iter().collect(),
    }
}

#[test]
fn wrapping_a_block_in_a_condition_counts_only_the_condition() {
    let after = "if on {\n    a();\r\n    b();\n\n}\n";
    let expected = totals(2, &[(Blank, 1), (Whitespace, 4)]);
    assert_eq!(count([edited("a.rs", "a();\nb();\n", after)]), expected);
}

#[test]
fn rewrapping_is_discounted_in_both_directions() {
    let one = "call(first, second);\n";
    let many = "call(\n    first,\n    second,\n);\n";
    assert_eq!(
        count([edited("a.rs", one, many)]),
        totals(0, &[(Whitespace, 5)])
    );
    assert_eq!(
        count([edited("a.rs", many, one)]),
        totals(0, &[(Whitespace, 5)])
    );
    assert_eq!(
        count([edited("a.rs", one, &many.replace("second", "third"))]).effective,
        5
    );
}

#[test]
fn commenting_code_out_is_a_change() {
    assert_eq!(
        count([edited("a.rs", "a();\nb();\n", "// a();\n// b();\n")]).effective,
        4
    );
}

#[test]
fn a_moved_run_needs_at_least_three_lines() {
    let moved = |lines| {
        let run = numbered("step#();", lines);
        count([
            edited("a.rs", &format!("a();\n{run}"), "a();\n"),
            edited("b.rs", "b();\n", &format!("b();\n{run}")),
        ])
    };
    assert_eq!(moved(3), totals(0, &[(Moved, 6)]));
    assert_eq!(moved(2), totals(4, &[]));
}

#[test]
fn a_removed_run_matches_one_added_run_and_only_from_a_counted_file() {
    let run = numbered("step#();", 5);
    let twice = format!("{run}between();\n{run}");
    assert_eq!(
        count([removed("a.rs", &run), added("b.rs", &twice)]),
        totals(6, &[(Moved, 10)])
    );
    assert_eq!(
        count([removed("vendor/a.rs", &run), added("b.rs", &run)]),
        totals(5, &[])
    );
}

#[test]
fn a_skill_kept_in_three_folders_counts_once_when_added_or_edited() {
    let skill = "---\nname: a\n---\nDo it.\n";
    let paths = [".agents", ".claude", ".gemini"].map(|tool| format!("{tool}/skills/a/SKILL.md"));
    assert_eq!(
        count(paths.iter().map(|path| added(path, skill))),
        totals(4, &[(Copy, 8)])
    );
    let after = format!("{skill}Check it.\n");
    assert_eq!(
        count(paths.iter().map(|path| edited(path, skill, &after))),
        totals(1, &[(Copy, 2)])
    );
}

#[test]
fn the_same_edit_to_two_files_of_code_counts_twice() {
    assert_eq!(
        count(["a.rs", "b.rs"].map(|path| edited(path, "a();\n", "b();\n"))).effective,
        4
    );
}

#[test]
fn an_artifact_in_a_vendored_tree_is_discounted() {
    assert_eq!(
        count([added("node_modules/x/AGENTS.md", "# Rules\n- one\n")]),
        totals(0, &[(Vendored, 2)])
    );
}

#[test]
fn comments_count_up_to_the_number_of_code_lines_and_at_least_ten() {
    let file = |code, comments| {
        [added(
            "a.rs",
            &(numbered("f#();", code) + &numbered("// on #", comments)),
        )]
    };
    assert_eq!(count(file(2, 100)), totals(12, &[(Comments, 90)]));
    assert_eq!(count(file(30, 100)), totals(60, &[(Comments, 70)]));
    let docstring = format!(
        "def f():\n    \"\"\"\n{}    \"\"\"\n",
        numbered("words #", 50)
    );
    assert_eq!(
        count([added("a.py", &docstring)]),
        totals(11, &[(Comments, 42)])
    );
}

#[test]
fn comments_are_recognized_in_every_block_style_and_directives_are_code() {
    let pad = numbered("pad #", 100);
    let top = format!("/*\n{}", numbered("old #", 9));
    let end = "*/\nf();\n";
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
        assert_eq!(
            count([file.clone()]).effective,
            effective,
            "{:?}",
            file.content
        );
    }
}

#[test]
fn data_and_fixtures_count_for_their_first_fifty_lines() {
    for path in ["seed.csv", "tests/fixtures/page.html"] {
        assert_eq!(
            count([added(path, &numbered("row,#", 80))]),
            totals(50, &[(Data, 30)])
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
fn a_long_file_of_few_distinct_lines_is_recognized_as_reindented() {
    let lines = |indent: &str| -> String {
        (0..5_000)
            .map(|n| format!("{indent}f{}();\n", n * n % 7))
            .collect()
    };
    assert_eq!(
        count([edited("a.rs", &lines(""), &lines("\t"))]),
        totals(0, &[(Whitespace, 10_000)])
    );
}

#[test]
fn a_continued_multiplication_is_code() {
    let factors = numbered("    * factor_#", 60);
    let file = added(
        "a.rs",
        &format!("let product = first\n{factors}    * last;\n"),
    );
    assert_eq!(count([file]), totals(62, &[]));
}

#[test]
fn a_hunk_that_starts_inside_a_block_comment_is_recognized_by_its_stars() {
    let top = format!("/**\n{}", numbered(" * old #", 9));
    let after = format!("{top}{} */\n", numbered(" * new #", 30));
    let mut file = edited("a.java", &format!("{top} */\n"), &after);
    file.content = None;
    assert_eq!(count([file]), totals(10, &[(Comments, 20)]));
}

/// The same change to this many files. Each `#` becomes the file's number.
fn in_files(files: usize, before: &str, after: &str) -> Vec<FileChange> {
    let file = |n: usize| {
        let [before, after] = [before, after].map(|text| text.replace('#', &n.to_string()));
        edited(&format!("src/m{n}.rs"), &before, &after)
    };
    (0..files).map(file).collect()
}

#[test]
fn only_three_uses_of_an_edit_count() {
    let files = in_files(10, "run(old, #);\n", "run(new, #);\n");
    assert_eq!(count(files), totals(6, &[(RepeatedEdit, 14)]));
}

#[test]
fn a_word_renamed_inside_identifiers_is_one_edit_in_any_case() {
    let before = "a(getCrateAt#);\nkeep();\nb(CRATE_ID#);\nkeep();\nc(crate_list#);\n";
    let after = before
        .replace("Crate", "Box")
        .replace("CRATE", "BOX")
        .replace("crate", "box");
    assert_eq!(
        count(in_files(4, before, &after)),
        totals(6, &[(RepeatedEdit, 18)])
    );
}

#[test]
fn a_line_with_a_second_edit_counts_in_full() {
    let mut files = in_files(10, "run(old, #);\n", "run(new, #);\n");
    files.push(edited("z.rs", "run(old, 1);\n", "run(new, 1 + margin);\n"));
    assert_eq!(count(files), totals(8, &[(RepeatedEdit, 14)]));
}

#[test]
fn one_line_added_to_or_removed_from_many_files_counts_three_times() {
    let without = "fn f#() {}\n";
    let with = "@deprecated\nfn f#() {}\n";
    let expected = totals(3, &[(RepeatedEdit, 9)]);
    assert_eq!(count(in_files(12, without, with)), expected);
    assert_eq!(count(in_files(12, with, without)), expected);
}

#[test]
fn new_code_is_not_discounted_for_its_common_lines() {
    let after = "start#();\nlet err = step#();\nif err {\nreturn err;\n}\n";
    assert_eq!(count(in_files(12, "start#();\n", after)), totals(48, &[]));
}

#[test]
fn a_repeated_edit_is_found_in_a_rewrapped_line() {
    let mut files = in_files(5, "run(old, #);\n", "run(longer, #);\n");
    files.push(edited(
        "z.rs",
        "run(old, x);\n",
        "run(\n    longer,\n    x,\n);\n",
    ));
    assert_eq!(count(files), totals(6, &[(RepeatedEdit, 9)]));
}

#[test]
fn a_repeated_edit_is_found_in_a_line_that_also_moved() {
    let mut files = in_files(5, "run(old, #);\n", "run(new, #);\n");
    files.push(removed("y.rs", "stop(old);\n"));
    files.push(added("z.rs", "stop(new);\n"));
    assert_eq!(count(files), totals(6, &[(RepeatedEdit, 6)]));
}

#[test]
fn the_uses_that_count_are_in_code_before_tests() {
    let mut files = vec![edited("z.rs", "run(old);\n", "run(new);\n")];
    let checks = |name| numbered(&format!("check({name}, #);"), 9);
    files.push(edited("tests/a.rs", &checks("old"), &checks("new")));
    assert_eq!(measured(files).files[1].counts.effective, 2);
}

/// Ten classes that each move to a different package, and a file that imports them all.
fn package_move(extra_import: &str) -> Vec<FileChange> {
    let moved = |n| {
        let class = |package: &str| format!("package {package}{n};\nclass Item{n} {{}}\n");
        let path = |package| format!("{package}{n}/Item{n}.java");
        renamed(&path("from"), &path("to"), &class("from"), &class("to"))
    };
    let before = numbered("import from#.Item#;", 10);
    let after = numbered("import to#.Item#;", 10) + extra_import;
    let user = edited("Main.java", &before, &after);
    (0..10).map(moved).chain([user]).collect()
}

#[test]
fn imports_that_follow_a_move_are_one_edit() {
    assert_eq!(count(package_move("")), totals(6, &[(RepeatedEdit, 34)]));
}

#[test]
fn an_unrelated_import_next_to_a_move_counts() {
    assert_eq!(count(package_move("import java.util.List;\n")).effective, 7);
}

fn reversed(text: &str) -> String {
    text.lines().rev().flat_map(|line| [line, "\n"]).collect()
}

#[test]
fn sorting_entries_is_discounted_as_reordering() {
    for (path, entry) in [
        ("a.ts", "import m# from './m#';"),
        ("a.yaml", "key#: value"),
        ("a.py", "    \"name#\": #,"),
        ("a.rs", "const LIMIT_#: u8 = 1;"),
    ] {
        let sorted = numbered(entry, 10);
        let file = edited(path, &reversed(&sorted), &sorted);
        assert_eq!(count([file]), totals(0, &[(Reordered, 18)]), "{path}");
    }
}

#[test]
fn swapping_statements_counts() {
    for (path, before) in [
        ("a.rs", "lock(a);\nlock(b);\n"),
        ("a.py", "x+=1\nx*=2\n"),
        ("a.go", "i++\nj--\n"),
    ] {
        let swapped = edited(path, before, &reversed(before));
        assert_eq!(count([swapped]), totals(2, &[]), "{path}");
    }
}

#[test]
fn version_bumps_count_ten_lines_in_every_kind_of_manifest() {
    for (path, before, after) in [
        (
            "package.json",
            "\"lib#\": \"^1.#.0\",",
            "\"lib#\": \"^2.0.#\",",
        ),
        ("Cargo.toml", "lib# = \"1#\"", "lib# = \"2#.1\""),
        ("Cargo.toml", "lib# = \"1.2\"", "lib# = \"1.3\""),
        ("requirements-dev.txt", "lib#==1.#", "lib#==2.#rc1"),
        ("pom.xml", "<lib#>1.#</lib#>", "<lib#>2.#-RC</lib#>"),
        (
            ".github/workflows/ci.yml",
            "- uses: a/b#@0123abc#",
            "- uses: a/b#@fedc987#",
        ),
    ] {
        let file = edited(path, &numbered(before, 20), &numbered(after, 20));
        assert_eq!(count([file]), totals(10, &[(Version, 30)]), "{path}");
    }
}

#[test]
fn a_new_dependency_and_numbers_in_code_are_not_version_bumps() {
    let dependencies = edited("go.mod", "", &numbered("example.com/lib# v1.0.#", 20));
    assert_eq!(count([dependencies]), totals(20, &[]));
    for path in [
        "a.py",
        "app/deps.py",
        "src/compose.ts",
        "app/workflows/billing.py",
    ] {
        let constants = edited(path, &numbered("r# = 1.1#", 20), &numbered("r# = 1.2#", 20));
        assert_eq!(count([constants]), totals(40, &[]), "{path}");
    }
}

#[test]
fn data_counts_150_lines_for_the_whole_change_in_the_largest_files() {
    let file = |n: usize| added(&format!("d{n}.csv"), &numbered(&format!("{n},#"), 20 * n));
    let measured = measured((1..=6).map(file));
    let lines: Vec<u32> = measured.files.iter().map(|f| f.counts.effective).collect();
    assert_eq!(lines, [0, 0, 50, 50, 50, 0]);
}

#[test]
fn a_long_run_of_similar_records_is_data() {
    for (path, record) in [
        ("cities.yaml", "- name: City #\n  people: #"),
        ("cities.xml", "<city id=\"#\">\n</city>"),
    ] {
        let file = added(path, &numbered(record, 100));
        assert_eq!(count([file]), totals(50, &[(Data, 150)]), "{path}");
    }
}

#[test]
fn long_configuration_and_source_strings_are_not_data() {
    for (path, line) in [
        ("settings.yaml", "option_#: on"),
        (".github/workflows/ci.yml", "- run: make step#"),
        (
            "res/values/strings.xml",
            "<string name=\"k#\">Text</string>",
        ),
    ] {
        assert_eq!(
            count([added(path, &numbered(line, 200))]),
            totals(200, &[]),
            "{path}"
        );
    }
}

#[test]
fn deleted_files_count_fifty_lines_as_one_effective_file() {
    let file = |n| removed(&format!("m{n}.rs"), &numbered(&format!("f{n}(#);"), 3));
    assert_eq!(count((0..40).map(file)), totals(50, &[(DeletedFile, 70)]));
    assert_eq!(measured((0..40).map(file)).effort.effective_files, 1);
}

#[test]
fn an_edited_notebook_counts_its_changed_code_with_or_without_the_full_file() {
    let before = notebook(&["load()\nfit(1)", "plot()"], 1, 30);
    let after = notebook(&["load()\nfit(2)\nsave()", "plot()"], 2, 30);
    let file = edited("a.ipynb", &before, &after);
    assert_eq!(count([file.clone()]).effective, 3);
    let patch_only = FileChange {
        content: None,
        ..file
    };
    assert_eq!(count([patch_only]).effective, 3);
}

#[test]
fn a_notebook_on_one_line_counts_its_code() {
    let json = r#"{"cells":[{"cell_type":"code","source":"a = 1\nb = 2\nc = 3"}]}"#;
    assert_eq!(count([added("a.ipynb", json)]), totals(3, &[]));
}

#[test]
fn a_formatter_that_changes_the_syntax_of_blocks_is_a_repeated_edit() {
    let before = "fun size#(): Int {\n  return part#.size\n}\n";
    let files = in_files(10, before, "fun size#(): Int = part#.size\n");
    assert_eq!(count(files), totals(12, &[(RepeatedEdit, 28)]));
}

#[test]
fn a_reformatted_block_with_its_own_edit_counts_in_full() {
    let before = "fun size#(): Int {\n  return part#.size\n}\n";
    let mut files = in_files(10, before, "fun size#(): Int = part#.size\n");
    files.push(edited(
        "src/own.rs",
        before,
        "fun size#(): Int = part#.size + 1\n",
    ));
    assert_eq!(count(files).effective, 16);
}

#[test]
fn a_closing_brace_is_discounted_with_the_edit_that_opened_it() {
    let files = in_files(10, "if (on#)\n  run#();\n", "if (on#) {\n  run#();\n}\n");
    assert_eq!(count(files), totals(9, &[(RepeatedEdit, 21)]));
}

#[test]
fn repeated_edits_in_a_data_file_stay_within_the_limit_on_data() {
    let table = |value: &str| -> String {
        let row = |n: usize| format!("row{n},{value}{}\n", n / 5);
        (0..200).map(row).collect()
    };
    let file = edited("rates.csv", &table("old"), &table("new"));
    assert_eq!(count([file]).effective, 50);
}
