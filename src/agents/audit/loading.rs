//! Determines which files and which history the audit needs from a repository.

use super::history::TrackedText;
use super::input::AuditInput;
use super::view::{EntryKind, GuidesAndRules, RepoView};

impl RepoView {
    /// Returns the files to supply next. They may refer to others, so repeat until none is
    /// returned.
    pub fn required_files(&self) -> Vec<String> {
        AuditInput::load(self);
        self.take_requested()
    }

    /// Supplies every required file from a synchronous source.
    pub fn fill<E>(
        &mut self,
        mut read: impl FnMut(&str, EntryKind) -> Result<Option<Vec<u8>>, E>,
    ) -> Result<(), E> {
        while let required @ [_, ..] = &self.required_files()[..] {
            for path in required {
                let bytes = read(path, self.kind(path))?;
                self.supply(path.clone(), bytes.as_deref());
            }
        }
        Ok(())
    }

    /// Returns the text whose history determines [`RepoView::ages`].
    pub fn tracked_text(&self) -> GuidesAndRules<TrackedText> {
        let input = AuditInput::load(self);
        GuidesAndRules {
            guides: TrackedText::from_guides(&input),
            rules: TrackedText::from_rules(&input),
        }
    }
}
