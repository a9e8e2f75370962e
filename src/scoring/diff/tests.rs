use proptest::prelude::*;

use super::{DiffError, parse_file, parse_git_output, parse_hunks};
use crate::scoring::change::Patch;
use crate::scoring::fixtures::{estimated, seeded};

const EDIT: &str = "diff --git a/src/a.rs b/src/a.rs\nindex 1111111..2222222 100644\n--- a/src/a.rs\n\
                    +++ b/src/a.rs\n@@ -1,3 +1,3 @@ fn a()\n one\n\n--- café\n+++ thé\n";

/// Each file as `status path +additions -deletions`.
fn summary(bytes: impl AsRef<[u8]>) -> String {
    let files = parse_file(bytes.as_ref()).unwrap();
    let lines = files.iter().map(|file| {
        let binary = if matches!(file.patch, Patch::Binary) {
            " binary"
        } else {
            ""
        };
        format!(
            "{:?} {} +{} -{}{binary}",
            file.status, file.path, file.additions, file.deletions
        )
    });
    lines.collect::<Vec<_>>().join("; ")
}

#[test]
fn a_diff_reads_the_same_however_it_was_saved() {
    let texts = |bytes: &[u8]| -> Vec<String> {
        let files = parse_file(bytes).unwrap();
        files[0]
            .lines()
            .map(|line| format!("{}{}", line.kind.sign(), line.text))
            .collect()
    };
    let crlf = EDIT.replace('\n', "\r\n");
    let with_bom = format!("\u{feff}{crlf}");
    let colored: String = EDIT
        .lines()
        .map(|line| format!("\x1b[1m{line}\x1b[m\n"))
        .collect();
    let emailed = format!(
        "From 12ab Mon Sep 17\nSubject: [PATCH] a\n\n- a list\ndiff --git is quoted:\n--- a/q\n+++ b/q\n@@ -1 +1 @@\n-a\n+b\n---\n a | 2\n\n{EDIT}-- \n2.47.0\n"
    );
    for bytes in [
        crlf.clone().into_bytes(),
        with_bom.clone().into_bytes(),
        with_bom.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        with_bom.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        crlf.chars().map(|c| c as u8).collect(),
        EDIT.trim_end().into(),
        colored.into_bytes(),
        emailed.into_bytes(),
    ] {
        assert_eq!(texts(&bytes), [" one", " ", "--- café", "+++ thé"]);
        assert_eq!(summary(bytes), "Modified src/a.rs +1 -1");
    }
}

#[test]
fn names_are_read_with_any_prefix_or_quoting() {
    let hunk = "@@ -1 +1 @@\n-a\n+b\n";
    for (header, path) in [
        (
            "diff --git a/x.rs a/x.rs\n--- a/x.rs\n+++ a/x.rs\n",
            "a/x.rs",
        ),
        (
            "diff --git i/my b/f w/my b/f\n--- i/my b/f\t\n+++ w/my b/f\t\n",
            "my b/f",
        ),
        (
            "diff --git \"a/\\303\\251\\t\" \"b/\\303\\251\\t\"\n--- \"a/\\303\\251\\t\"\n+++ \"b/\\303\\251\\t\"\n",
            "é\t",
        ),
        (
            "diff -ru old/src/x.c new/src/x.c\n--- old/src/x.c\t2026-01-01\n+++ new/src/x.c\t2026-01-02\n",
            "src/x.c",
        ),
        ("--- x.c.orig\n+++ x.c\n", "x.c"),
    ] {
        assert_eq!(
            summary(format!("{header}{hunk}")),
            format!("Modified {path} +1 -1")
        );
    }
}

#[test]
fn the_directory_prefix_is_stripped_from_an_added_file() {
    let diff =
        "--- old/p/a.md\t1970-01-01 00:00:00\n+++ new/p/a.md\t2026-01-02\n@@ -0,0 +1 @@\n+a\n";
    assert_eq!(summary(diff), "Added p/a.md +1 -0");
}

#[test]
fn files_without_hunks_are_listed() {
    let diff = "diff --git a/a b/b\nsimilarity index 100%\nrename from a\nrename to b\n\
                diff --git a/run b/run\nold mode 100644\nnew mode 100755\n\
                diff --git a/e b/e\nnew file mode 100644\nindex 0000000..e69de29\n\
                diff --git a/p b/p\nindex 1..2 100644\nGIT binary patch\nliteral 2\nJcmZ?d1ONa700IC2\n\n";
    assert_eq!(
        summary(diff),
        "Renamed b +0 -0; Modified run +0 -0; Added e +0 -0; Modified p +0 -0 binary"
    );
}

#[test]
fn a_diff_truncated_after_any_line_is_an_error_that_names_the_line() {
    let lines: Vec<&str> = EDIT.split_inclusive('\n').collect();
    for kept in 1..lines.len() {
        let error = parse_file(lines[..kept].concat().as_bytes()).unwrap_err();
        assert!(
            matches!(error, DiffError::Malformed { line, .. } if line == kept),
            "{kept}: {error}"
        );
    }
}

#[test]
fn an_invalid_diff_is_rejected_with_its_cause() {
    for (diff, expected) in [
        ("just words\n".to_owned(), "git diff"),
        ("diff --cc a\n".to_owned(), "--first-parent"),
        (EDIT.repeat(2), "line 10: src/a.rs is changed a second time"),
        (
            format!("{EDIT}+extra\n"),
            "line 10: the hunk above has more lines",
        ),
    ] {
        let error = parse_file(diff.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(expected), "{diff:?}: {error}");
    }
}

#[test]
fn a_word_diff_is_rejected() {
    for hunk in [
        "@@ -1,2 +1,2 @@\n    a = 1\n    b = [-2-]{+3+}\n",
        "@@ -1,2 +1,2 @@\na = 1\nb = [-2-]{+3+}\n",
        "@@ -1 +1 @@\n b = \n-2\n+3\n~\n",
        "\x1b[36m@@ -1 +1 @@\x1b[m\n    b = \x1b[31m2\x1b[m\x1b[32m3\x1b[m\n",
    ] {
        let diff = format!("--- a/a.py\n+++ b/a.py\n{hunk}");
        let error = parse_file(diff.as_bytes()).unwrap_err();
        assert_eq!(error, DiffError::WordDiff { line: 3 }, "{hunk:?}");
    }
}

#[test]
fn code_that_looks_like_word_diff_markers_is_accepted() {
    let diff = "--- a/a.py\n+++ b/a.py\n@@ -1,2 +1,2 @@\n x[-a-]\n-b\n+{+b+}\n";
    assert_eq!(summary(diff), "Modified a.py +1 -1");
}

#[test]
fn a_non_unified_diff_is_rejected_even_beside_a_binary_file() {
    for output in [
        "diff -r old/a.py new/a.py\n1c1\n< a\n---\n> b\n",
        "2a3\n> b\n",
        "*** old/a.py\n--- new/a.py\n***************\n*** 1 ****\n! a\n--- 1 ----\n! b\n",
        "Files old/a.py and new/a.py differ\n",
    ] {
        let diff = format!("{output}Binary files old/a.png and new/a.png differ\n");
        let error = parse_file(diff.as_bytes()).unwrap_err();
        assert!(
            matches!(error, DiffError::NotUnified { .. }),
            "{output:?}: {error}"
        );
    }
}

#[test]
fn a_timestamp_after_spaces_is_not_part_of_the_path() {
    for time in [
        "2026-01-02 03:04:05.123456789 +0000",
        "2026-01-02 03:04:05",
        "Fri Jan  2 03:04:05 2026",
    ] {
        let diff = format!(
            "--- old/my app.lock    {time}\n+++ new/my app.lock {time}\n@@ -1 +1 @@\n-a\n+b\n"
        );
        assert_eq!(summary(diff), "Modified my app.lock +1 -1", "{time}");
    }
}

#[test]
fn every_path_in_a_diff_of_two_directories_loses_the_same_prefix() {
    let diff = "diff --git a/vendor/v1/a.py b/vendor/v2/a.py\nindex 1..2 100644\n\
                --- a/vendor/v1/a.py\n+++ b/vendor/v2/a.py\n@@ -1 +1 @@\n-a\n+b\n\
                diff --git a/vendor/v2/b.py b/vendor/v2/b.py\nnew file mode 100644\nindex 0..2\n\
                --- /dev/null\n+++ b/vendor/v2/b.py\n@@ -0,0 +1 @@\n+b\n\
                diff --git a/vendor/v1/c.py b/vendor/v1/c.py\ndeleted file mode 100644\nindex 1..0\n\
                --- a/vendor/v1/c.py\n+++ /dev/null\n@@ -1 +0,0 @@\n-c\n\
                diff --git a/vendor/v1/d.py b/vendor/v2/e.py\nsimilarity index 100%\n\
                rename from vendor/v1/d.py\nrename to vendor/v2/e.py\n";
    assert_eq!(
        summary(diff),
        "Modified a.py +1 -1; Added b.py +1 -0; Removed c.py +0 -1; Renamed e.py +0 -0"
    );
}

#[test]
fn ten_million_context_lines_are_too_large_from_every_source() {
    let hunk = "@@ -1,10000001 +1,10000001 @@\n-a\n+b\n";
    let diff = format!("--- a/a\n+++ b/a\n{hunk}");
    assert_eq!(
        parse_file(diff.as_bytes()).unwrap_err(),
        DiffError::TooLarge
    );
    assert_eq!(
        parse_git_output(diff.as_bytes()).unwrap_err(),
        DiffError::TooLarge
    );
    assert_eq!(parse_hunks(hunk).unwrap_err(), DiffError::TooLarge);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_corrupted_diff_is_rejected_or_scored_within_its_size(
        edits in proptest::collection::vec((0..EDIT.len(), proptest::sample::select(b"\n\r\0 +-@\\\"09,/\xff".to_vec())), 1..5),
    ) {
        let mut bytes = EDIT.as_bytes().to_vec();
        edits.into_iter().for_each(|(offset, byte)| bytes[offset] = byte);
        if let Ok(files) = parse_file(&bytes) {
            prop_assert!(estimated(files).effort.effective_lines <= 8);
        }
    }
}
