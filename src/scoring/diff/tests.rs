use proptest::prelude::*;

use super::{DiffError, parse_file, parse_hunks};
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
    let marked = format!("\u{feff}{crlf}");
    let coloured: String = EDIT
        .lines()
        .map(|line| format!("\x1b[1m{line}\x1b[m\n"))
        .collect();
    let mailed = format!(
        "From 12ab Mon Sep 17\nSubject: [PATCH] a\n\n- a list\ndiff --git is quoted:\n--- a/q\n+++ b/q\n@@ -1 +1 @@\n-a\n+b\n---\n a | 2\n\n{EDIT}-- \n2.47.0\n"
    );
    for bytes in [
        crlf.clone().into_bytes(),
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        crlf.chars().map(|c| c as u8).collect(),
        EDIT.trim_end().into(),
        coloured.into_bytes(),
        mailed.into_bytes(),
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
fn a_file_in_only_one_of_two_folders_loses_the_folders_name_too() {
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
fn a_diff_cut_after_any_line_is_an_error_that_names_it() {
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
fn what_cannot_be_scored_says_what_to_do() {
    let error = |text: &str| parse_file(text.as_bytes()).unwrap_err().to_string();
    assert!(error("just words\n").contains("git diff"));
    assert!(error("diff --cc a\n").contains("--first-parent"));
    assert!(error(&EDIT.repeat(2)).starts_with("line 10: src/a.rs is changed a second time"));
    assert!(
        error(&format!("{EDIT}+extra\n")).starts_with("line 10: the hunk above has more lines")
    );
    assert!(parse_hunks("@@ -1,4294967295 +1 @@\n a").is_err());
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_damaged_diff_is_refused_or_scored_within_its_size(
        edits in proptest::collection::vec((0..EDIT.len(), proptest::sample::select(b"\n\r\0 +-@\\\"09,/\xff".to_vec())), 1..5),
    ) {
        let mut bytes = EDIT.as_bytes().to_vec();
        edits.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        if let Ok(files) = parse_file(&bytes) {
            prop_assert!(estimated(files).effort.effective_lines <= 8);
        }
    }
}
