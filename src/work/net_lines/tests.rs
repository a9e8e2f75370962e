use proptest::prelude::*;

use super::*;
use crate::clock::{DAY, Time};
use crate::model::ChangeId;
use crate::scoring::change::FileChange;
use crate::scoring::changed_lines::{ChangedLines, LineEdit};
use crate::scoring::fixtures::{added, edited, functions, measured, numbered, removed, seeded};

const KEY: LineKey = LineKey([7; 16]);

fn hashes(files: impl IntoIterator<Item = FileChange>) -> LineHashes {
    LineHashes::new(
        &ChangedLines::from_measured(&measured(files)).unwrap(),
        &KEY,
    )
}

/// Lines that no discount applies to, when they are added or removed.
fn code(name: &str, lines: usize) -> String {
    numbered(&format!("let {name}_# = load_{name}(#);"), lines)
}

/// Applies each change on its day, and returns their figures. Reverts and re-lands have none.
fn replay(history: &[(u32, &LineHashes, Participation)]) -> Vec<Figures> {
    let mut ledger = Ledger::default();
    for (id, &(day, lines, participation)) in (0..).zip(history) {
        ledger.apply(ChangeId(id), Time(0) + DAY * day, lines, participation);
    }
    let figures = ledger.finish();
    let ids = (0..history.len() as i64).map(ChangeId);
    ids.filter_map(|id| figures.get(&id).copied()).collect()
}

fn counted(history: &[(u32, &LineHashes)]) -> Vec<Figures> {
    let history = history
        .iter()
        .map(|&(day, lines)| (day, lines, Participation::Counted));
    replay(&history.collect::<Vec<_>>())
}

fn net(figures: Vec<Figures>) -> Vec<f64> {
    figures.into_iter().map(Figures::net_lines).collect()
}

fn net_of_one_change(files: impl IntoIterator<Item = FileChange>) -> f64 {
    counted(&[(0, &hashes(files))])[0].net_lines()
}

#[test]
fn removals_and_tests_each_weigh_a_quarter() {
    let lines = code("a", 16);
    assert_eq!(net_of_one_change([added("src/a.rs", &lines)]), 16.0);
    assert_eq!(net_of_one_change([edited("src/a.rs", &lines, "")]), 4.0);
    assert_eq!(net_of_one_change([added("tests/a.rs", &lines)]), 4.0);
    assert_eq!(net_of_one_change([edited("tests/a.rs", &lines, "")]), 1.0);
}

#[test]
fn an_ai_artifact_weighs_as_code() {
    assert_eq!(
        net_of_one_change([added("CLAUDE.md", &numbered("Run step #.", 8))]),
        8.0
    );
}

#[test]
fn blank_comment_bracket_and_data_lines_are_left_out() {
    let source = "fn a() {\n\n    // Why.\n    b();\n}\n";
    let data = numbered("\"key#\": #,", 20);
    assert_eq!(
        net_of_one_change([added("src/a.rs", source), added("a.json", &data)]),
        2.0
    );
}

#[test]
fn a_line_that_moves_from_code_to_a_test_cancels() {
    let line = "check(1);\n";
    let files = [edited("src/a.rs", line, ""), added("tests/a.rs", line)];
    assert_eq!(net_of_one_change(files), 0.0);
}

#[test]
fn a_find_and_replace_earns_only_its_counted_uses() {
    let rename = |n: u64| {
        let path = format!("src/m{n}.rs");
        edited(
            &path,
            &functions(n, 5, "Parcel"),
            &functions(n, 5, "Package"),
        )
    };
    let net = net_of_one_change((0..40).map(rename));
    assert!((1.0..=10.0).contains(&net), "{net}");
}

#[test]
fn writing_and_deleting_a_file_within_30_days_totals_zero() {
    let lines = code("a", 300);
    let write = hashes([added("src/a.rs", &lines)]);
    let delete = hashes([removed("src/a.rs", &lines)]);
    let figures = counted(&[(0, &write), (30, &delete)]);
    assert_eq!(figures[0].reworked_lines, 300);
    assert_eq!(net(figures), [0.0, 0.0]);
}

#[test]
fn bumping_versions_and_undoing_it_totals_zero() {
    let old = numbered("example.com/lib# v1.0.#", 8);
    let new = numbered("example.com/lib# v1.1.#", 8);
    let bump = hashes([edited("go.mod", &old, &new)]);
    let undo = hashes([edited("go.mod", &new, &old)]);
    assert_eq!(net(counted(&[(0, &bump), (1, &undo)])), [0.0, 0.0]);
}

#[test]
fn a_deletion_after_30_days_is_not_rework() {
    let lines = code("a", 300);
    let write = hashes([added("src/a.rs", &lines)]);
    let delete = hashes([removed("src/a.rs", &lines)]);
    let figures = counted(&[(0, &write), (31, &delete)]);
    assert_eq!(figures[0].reworked_lines, 0);
    // Only 50 lines of a deleted file count.
    assert_eq!(net(figures), [300.0, 12.5]);
}

#[test]
fn restoring_removed_lines_totals_zero() {
    let lines = code("a", 40);
    let remove = hashes([edited("src/a.rs", &lines, "")]);
    let restore = hashes([edited("src/a.rs", "", &lines)]);
    assert_eq!(net(counted(&[(0, &remove), (5, &restore)])), [0.0, 0.0]);
}

#[test]
fn a_revert_cancels_the_originals_net_lines_and_a_reland_restores_them() {
    let write = hashes([added("src/a.rs", &code("a", 80))]);
    let revert = write.inverted();
    let history = [
        (0, &write, Participation::Counted),
        (2, &revert, Participation::UndoesOnly),
        (9, &write, Participation::UndoesOnly),
    ];
    assert_eq!(net(replay(&history[..2])), [0.0], "after the revert");
    assert_eq!(net(replay(&history)), [80.0], "after the re-land");
    assert_eq!(replay(&history)[0].reworked_lines, 0);
}

#[test]
fn the_stored_form_has_four_bytes_per_line_and_round_trips() {
    let lines = hashes([edited("src/a.rs", &code("a", 10), &code("other", 3))]);
    let bytes = lines.to_bytes();
    assert_eq!(bytes.len(), 21 + 4 * lines.0.len());
    assert_eq!(LineHashes::from_bytes(&bytes), Some(lines));
    assert_eq!(LineHashes::from_bytes(&bytes[..bytes.len() - 4]), None);
}

#[test]
fn another_key_gives_other_hashes() {
    let lines = ChangedLines::from_measured(&measured([added("src/a.rs", &code("a", 3))])).unwrap();
    assert_ne!(
        LineHashes::new(&lines, &KEY),
        LineHashes::new(&lines, &LineKey([8; 16]))
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_parts_of_a_change_add_up_to_the_whole(
        parts in prop::collection::vec(prop::collection::vec((any::<bool>(), 0..12_u64), 0..15), 1..8),
    ) {
        let lines = |edits: &[(bool, u64)]| {
            let edit = |is_added| if is_added { LineEdit::AddedCode } else { LineEdit::RemovedCode };
            let lines = edits.iter().map(|&(is_added, line)| (edit(is_added), line));
            LineHashes::new(&ChangedLines::from_edits(lines.collect()), &KEY)
        };
        let whole = counted(&[(0, &lines(&parts.concat()))])[0].net_lines();
        let parts: Vec<LineHashes> = parts.iter().map(|edits| lines(edits)).collect();
        let history: Vec<_> = (0..).zip(&parts).collect();
        let parts = net(counted(&history));
        prop_assert!(parts.iter().all(|net| *net >= 0.0), "{:?}", parts);
        prop_assert_eq!(parts.iter().sum::<f64>(), whole);
    }
}
