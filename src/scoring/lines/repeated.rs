//! Finds find-and-replace: the same edit, made many times.
//!
//! The goal is that a rename counts the same in 3 files as in 3,000, while every line with an edit
//! of its own still counts. A *use* is one place where an edit is made. It is one of:
//!
//! - a removed row and the added row that replaced it, reduced to the tokens that differ;
//! - a block that only gained or lost layout tokens, such as braces;
//! - a run of rows that was inserted into, or deleted from, an existing file;
//! - an import that changed because a file moved.
//!
//! The first three uses of an edit count, and the rest are discounted. A use with any edit that is
//! not repeated counts in full. An inserted run must match as a whole and not be next to other
//! work, so new code is never discounted for containing common lines.
//!
//! Once the repeated edits are known, two more steps find the uses that pairing missed: lines that
//! a formatter re-wrapped after the edit, and lines that also moved.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::counts::{Discount, Sample};
use super::edits::{Edit, Token, combine, edits, tokens, words};
use super::file_diff::{FileDiff, Row, State, changed_rows};
use super::imports::{ImportSyntax, MovedFiles};
use super::layout;
use super::pairing::{Block, blocks};
use crate::scoring::change::FileStatus;
use crate::scoring::classes::Class;

/// How many uses of each edit count. An edit with more uses is repeated.
const COUNTED_USES: u32 = 3;
/// The most rows on either side of a block that `discount_rewrapped` reads as one line.
const MAX_REWRAPPED_ROWS: usize = 12;
const MAX_SUBSTITUTIONS_PER_TOKEN: usize = 4;
const MAX_SUBSTITUTION_TOKENS: usize = 32;
/// The edit key of every import that changed because of a move. Other keys are hashes.
const MOVED_IMPORT_KEY: u64 = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum UseKind {
    Replacement,
    /// Inserted or deleted rows. A run is repeated only if it occurs in enough files, and is
    /// discounted only if its block has no other work.
    Run,
    /// Rows of only punctuation, such as a `}` that closes a brace from the file's previous use.
    /// They are discounted together with that use.
    Closing,
}

/// One place where an edit is made.
struct Use {
    kind: UseKind,
    /// The file's index in the slice of diffs.
    file: usize,
    /// The id of the enclosing block, unique within the change.
    block: usize,
    /// The positions of the removed rows.
    old: Box<[usize]>,
    /// The positions of the added rows.
    new: Box<[usize]>,
    /// One hash for each distinct edit that is made here.
    keys: Box<[u64]>,
}

#[derive(Default)]
struct Frequency {
    uses: u32,
    files: u32,
    /// The file of the latest use, so that `files` counts each file once.
    last_file: Option<usize>,
}

/// A repeated edit, as case-insensitive token hashes.
struct Substitution {
    old: Vec<u64>,
    new: Vec<u64>,
}

#[derive(Default)]
struct EditIndex {
    uses: Vec<Use>,
    /// The id of the block that is being indexed. Ids count up from 1.
    current_block: usize,
    /// How often each edit occurs, by its key.
    frequencies: HashMap<u64, Frequency>,
    /// The repeated edits, by the first token that each replaces, longest first.
    substitutions: HashMap<u64, Vec<Substitution>>,
}

pub fn run(diffs: &mut [FileDiff<'_>]) {
    let moved_files = MovedFiles::from_diffs(diffs);
    let mut index = EditIndex::default();
    for (file, diff) in diffs.iter().enumerate() {
        if !matches!(diff.file.status, FileStatus::Added | FileStatus::Removed) {
            index.add_file(file, diff, moved_files.as_ref());
        }
    }
    if index.frequencies.values().all(|f| f.uses <= COUNTED_USES) {
        return;
    }
    index.discount_uses(diffs);
    for diff in diffs.iter_mut() {
        index.discount_rewrapped(diff);
    }
    index.discount_edited_moves(diffs);
    index.discount_closings(diffs);
}

impl EditIndex {
    fn add_file(&mut self, file: usize, diff: &FileDiff<'_>, moved_files: Option<&MovedFiles>) {
        let syntax = ImportSyntax::for_path(&diff.file.path);
        let import_rows = |rows: &[Row<'_>]| {
            let positions = changed_rows(rows).map(|(position, _)| position);
            positions.filter(|&p| syntax.matches(&rows[p])).collect()
        };
        let imports = Block {
            old: import_rows(&diff.old),
            new: import_rows(&diff.new),
        };
        self.add_imports(file, diff, imports, moved_files);
        for block in blocks(diff, |row| !syntax.matches(row)) {
            self.current_block += 1;
            if let Some(keys) = layout::edit_keys(diff, &block) {
                self.add_use(UseKind::Replacement, file, &block.old, &block.new, keys);
                continue;
            }
            let pairs = block.pair_in_order(diff);
            for &(i, j) in &pairs {
                self.add_replacement(file, diff, block.old[i], block.new[j]);
            }
            for (old, new) in super::edits::gaps(&pairs, block.old.len(), block.new.len()) {
                self.add_run(file, diff, &block.old[old], &block.new[new]);
            }
        }
    }

    /// Indexes a file's changed imports. Imports are kept sorted, so they are paired in any order,
    /// and each added or removed import is a separate use.
    fn add_imports(
        &mut self,
        file: usize,
        diff: &FileDiff<'_>,
        mut imports: Block,
        moved_files: Option<&MovedFiles>,
    ) {
        let mut used_old = HashSet::new();
        let mut used_new = HashSet::new();
        let updated = moved_files.map(|moved| moved.find_updated_imports(diff, &imports));
        for (old, new) in updated.unwrap_or_default() {
            self.current_block += 1;
            used_old.extend(old);
            used_new.extend(new);
            let old = old.as_slice();
            let new = new.as_slice();
            self.add_use(UseKind::Replacement, file, old, new, vec![MOVED_IMPORT_KEY]);
        }
        imports.old.retain(|position| !used_old.contains(position));
        imports.new.retain(|position| !used_new.contains(position));
        for (i, j) in imports.pair_in_any_order(diff) {
            self.current_block += 1;
            used_old.insert(imports.old[i]);
            used_new.insert(imports.new[j]);
            self.add_replacement(file, diff, imports.old[i], imports.new[j]);
        }
        for &position in imports.old.iter().filter(|p| !used_old.contains(p)) {
            self.current_block += 1;
            self.add_run(file, diff, &[position], &[]);
        }
        for &position in imports.new.iter().filter(|p| !used_new.contains(p)) {
            self.current_block += 1;
            self.add_run(file, diff, &[], &[position]);
        }
    }

    fn add_replacement(
        &mut self,
        file: usize,
        diff: &FileDiff<'_>,
        old_position: usize,
        new_position: usize,
    ) {
        let old_tokens: Vec<Token> = tokens(diff.old[old_position].text).collect();
        let new_tokens: Vec<Token> = tokens(diff.new[new_position].text).collect();
        let mut edits: Vec<(u64, Edit<'_>)> = edits(&old_tokens, &new_tokens)
            .into_iter()
            .map(|edit| (edit.key(), edit))
            .collect();
        edits.sort_unstable_by_key(|(key, _)| *key);
        edits.dedup_by_key(|(key, _)| *key);
        let keys = edits.iter().map(|(key, _)| *key).collect();
        self.add_use(
            UseKind::Replacement,
            file,
            &[old_position],
            &[new_position],
            keys,
        );
        for (key, edit) in edits {
            if self.frequencies[&key].uses == COUNTED_USES + 1 {
                self.add_substitution(edit);
            }
        }
    }

    fn add_run(&mut self, file: usize, diff: &FileDiff<'_>, old: &[usize], new: &[usize]) {
        let old_rows = old.iter().map(|&position| &diff.old[position]);
        let new_rows = new.iter().map(|&position| &diff.new[position]);
        let mut rows = old_rows.clone().chain(new_rows.clone());
        if rows.all(|row| words(row.text).next().is_none()) {
            return self.add_use(UseKind::Closing, file, old, new, Vec::new());
        }
        let key = combine([
            combine(old_rows.map(|row| row.id.into())),
            combine(new_rows.map(|row| row.id.into())),
        ]);
        self.add_use(UseKind::Run, file, old, new, vec![key]);
    }

    fn add_use(
        &mut self,
        kind: UseKind,
        file: usize,
        old: &[usize],
        new: &[usize],
        keys: Vec<u64>,
    ) {
        for &key in &keys {
            let frequency = self.frequencies.entry(key).or_default();
            frequency.uses += 1;
            frequency.files += u32::from(frequency.last_file.replace(file) != Some(file));
        }
        self.uses.push(Use {
            kind,
            file,
            block: self.current_block,
            old: old.into(),
            new: new.into(),
            keys: keys.into(),
        });
    }

    fn add_substitution(&mut self, edit: Edit<'_>) {
        let is_short = edit.old.len().max(edit.new.len()) <= MAX_SUBSTITUTION_TOKENS;
        if !is_short || !edit.old.iter().any(|token| token.is_word) {
            return;
        }
        let folded = |tokens: &[Token]| tokens.iter().map(|token| token.folded).collect();
        let list = self.substitutions.entry(edit.old[0].folded).or_default();
        if list.len() < MAX_SUBSTITUTIONS_PER_TOKEN {
            list.push(Substitution {
                old: folded(edit.old),
                new: folded(edit.new),
            });
            list.sort_by_key(|substitution| Reverse(substitution.old.len()));
        }
    }

    fn is_repeated(&self, key: u64, kind: UseKind) -> bool {
        self.frequencies
            .get(&key)
            .is_some_and(|frequency| match kind {
                UseKind::Replacement => frequency.uses > COUNTED_USES,
                UseKind::Run => frequency.files > COUNTED_USES,
                UseKind::Closing => false,
            })
    }

    fn discount_uses(&self, diffs: &mut [FileDiff<'_>]) {
        let (mut repeated, not_repeated): (Vec<&Use>, Vec<&Use>) =
            self.uses.iter().partition(|u| {
                !u.keys.is_empty() && u.keys.iter().all(|&key| self.is_repeated(key, u.kind))
            });
        let mut block_has_work = vec![false; self.current_block + 1];
        let mut file_has_work = vec![false; diffs.len()];
        for edit_use in not_repeated {
            block_has_work[edit_use.block] = true;
            file_has_work[edit_use.file] |= edit_use.kind != UseKind::Closing;
        }
        repeated.retain(|u| u.kind == UseKind::Replacement || !block_has_work[u.block]);
        let mut uses_in_file = vec![0_usize; diffs.len()];
        for edit_use in &repeated {
            uses_in_file[edit_use.file] += 1;
        }
        // The uses that count should be in code rather than tests, and in few files.
        repeated.sort_by_key(|u| {
            let is_test = diffs[u.file].classification.class == Class::Test;
            let uses = Reverse(uses_in_file[u.file]);
            (is_test, !file_has_work[u.file], uses)
        });
        let mut uses_by_key: HashMap<u64, u32> = HashMap::new();
        for edit_use in repeated {
            let mut is_counted = false;
            for &key in &edit_use.keys {
                let count = uses_by_key.entry(key).or_default();
                *count += 1;
                is_counted |= *count <= COUNTED_USES;
            }
            let diff = &mut diffs[edit_use.file];
            let state = match is_counted {
                true => State::Allowed,
                false => State::Discounted(Discount::RepeatedEdit),
            };
            set_state(diff, &edit_use.old, &edit_use.new, state);
            if is_counted {
                diff.samples.extend(self.sample(diff, edit_use));
            }
        }
    }

    fn discount_closings(&self, diffs: &mut [FileDiff<'_>]) {
        let discounted = State::Discounted(Discount::RepeatedEdit);
        for (previous, closing) in self.uses.iter().zip(self.uses.iter().skip(1)) {
            if closing.kind != UseKind::Closing || closing.file != previous.file {
                continue;
            }
            let diff = &mut diffs[closing.file];
            let old = previous
                .old
                .iter()
                .map(|&position| diff.old[position].state);
            let new = previous
                .new
                .iter()
                .map(|&position| diff.new[position].state);
            if old.chain(new).all(|state| state == discounted) {
                set_state(diff, &closing.old, &closing.new, discounted);
            }
        }
    }

    fn sample(&self, diff: &FileDiff<'_>, edit_use: &Use) -> Option<Sample> {
        let old = edit_use
            .old
            .iter()
            .map(|&position| diff.old[position].index);
        let new = edit_use
            .new
            .iter()
            .map(|&position| diff.new[position].index);
        let uses = edit_use.keys.iter().map(|key| self.frequencies[key].uses);
        Some(Sample {
            line: old.chain(new).min()?,
            uses: uses.max()?,
        })
    }

    /// Discounts each small block that, read as one line, has only repeated edits. Wrapping adds
    /// and removes trailing commas, so those are ignored.
    fn discount_rewrapped(&self, diff: &mut FileDiff<'_>) {
        if !diff.has_replacements() {
            return;
        }
        for block in blocks(diff, |_| true) {
            let sizes = [block.old.len(), block.new.len()];
            if sizes == [1, 1] || !sizes.iter().all(|n| (1..=MAX_REWRAPPED_ROWS).contains(n)) {
                continue;
            }
            let joined = |rows: &[Row<'_>], positions: &[usize]| -> Vec<Token> {
                let texts = positions.iter().map(|&position| rows[position].text);
                texts.flat_map(tokens).collect()
            };
            let old = joined(&diff.old, &block.old);
            let new = joined(&diff.new, &block.new);
            let mut edits = edits(&old, &new);
            edits.retain(|edit| !edit.old.iter().chain(edit.new).all(Token::is_comma));
            let is_repeated = |edit: &Edit<'_>| self.is_repeated(edit.key(), UseKind::Replacement);
            if !edits.is_empty() && edits.iter().all(is_repeated) {
                let state = State::Discounted(Discount::RepeatedEdit);
                set_state(diff, &block.old, &block.new, state);
            }
        }
    }

    /// Discounts each removed row that, with the repeated edits applied, was added somewhere else.
    fn discount_edited_moves(&self, diffs: &mut [FileDiff<'_>]) {
        let mut removed: HashMap<u64, Vec<(usize, usize)>> = HashMap::new();
        for (file, diff) in diffs.iter().enumerate() {
            for (position, _) in changed_rows(&diff.old) {
                if let Some(hash) = self.substitute(diff.old[position].text) {
                    removed.entry(hash).or_default().push((file, position));
                }
            }
        }
        if removed.is_empty() {
            return;
        }
        for file in (0..diffs.len()).rev() {
            for position in (0..diffs[file].new.len()).rev() {
                let row = diffs[file].new[position];
                if !row.is_changed() {
                    continue;
                }
                let hash = combine(tokens(row.text).map(|token| token.folded));
                if let Some((old_file, old_position)) = removed.get_mut(&hash).and_then(Vec::pop) {
                    diffs[old_file].old[old_position].discount(Discount::RepeatedEdit);
                    diffs[file].new[position].discount(Discount::RepeatedEdit);
                }
            }
        }
    }

    /// Hashes the line with the repeated edits applied. Returns `None` if none applies.
    fn substitute(&self, line: &str) -> Option<u64> {
        if self.substitutions.is_empty() {
            return None;
        }
        let line: Vec<u64> = tokens(line).map(|token| token.folded).collect();
        let mut rest = line.as_slice();
        let mut result = Vec::with_capacity(line.len());
        while let Some(first) = rest.first() {
            let mut candidates = self.substitutions.get(first).into_iter().flatten();
            let (replacement, length) = match candidates.find(|s| rest.starts_with(&s.old)) {
                Some(substitution) => (substitution.new.as_slice(), substitution.old.len()),
                None => (&rest[..1], 1),
            };
            result.extend_from_slice(replacement);
            rest = &rest[length..];
        }
        (result != line).then(|| combine(result))
    }
}

fn set_state(diff: &mut FileDiff<'_>, old: &[usize], new: &[usize], state: State) {
    for &position in old {
        diff.old[position].state = state;
    }
    for &position in new {
        diff.new[position].state = state;
    }
}
