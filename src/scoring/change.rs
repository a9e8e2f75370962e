//! A change as plain data. GitHub, a local repository and a diff file each produce one.

use serde::{Deserialize, Serialize};

/// The limits on one change. A larger change is rejected rather than partly scored.
pub const MAX_CHANGED_LINES: u64 = 2_000_000;
pub const MAX_DIFF_BYTES: usize = 256 << 20;
pub const MAX_FILES: usize = 100_000;

/// The maximum number of bytes that are read from one file.
pub const MAX_FILE_BYTES: usize = 8 << 20;

#[derive(Debug, Clone, Default)]
pub struct Change {
    pub files: Vec<FileChange>,
    /// The files at `reads::base_paths` that exist in the base revision.
    pub base_files: Vec<BaseFile>,
    pub listing: Listing,
}

/// Whether `Change::files` has every changed file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Listing {
    #[default]
    Complete,
    /// GitHub did not list all of the files.
    Truncated,
}

/// A file of the base revision that affects how changed files are classified.
#[derive(Debug, Clone)]
pub struct BaseFile {
    pub path: String,
    pub text: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum FileStatus {
    Added,
    Removed,
    Modified,
    Renamed,
    Copied,
}

#[derive(Debug, Clone)]
pub struct FileChange {
    /// The new path, or the old one of a removed file.
    pub path: String,
    pub previous_path: Option<String>,
    pub status: FileStatus,
    pub additions: u32,
    pub deletions: u32,
    pub patch: Patch,
    /// Git's id of the content: the new one, or the old one of a removed file.
    pub blob: Option<String>,
    /// The blob's text, if the `ReadPlan` asked for it and the source had it.
    pub content: Option<String>,
}

#[derive(Debug, Clone)]
pub enum Patch {
    /// The list is empty if only the name or the mode changed, or if the file is empty.
    Text(Vec<Hunk>),
    Binary,
    /// The source gave no patch, as GitHub does for a large file. Line counts may be missing too.
    Withheld,
}

#[derive(Debug, Clone)]
pub struct Hunk {
    pub old_start: u32,
    pub new_start: u32,
    /// The enclosing function that git printed after `@@`.
    pub heading: String,
    pub lines: Vec<Line>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum LineKind {
    Context,
    Added,
    Removed,
}

impl LineKind {
    pub fn sign(self) -> char {
        match self {
            Self::Context => ' ',
            Self::Added => '+',
            Self::Removed => '-',
        }
    }
}

#[derive(Debug, Clone)]
pub struct Line {
    pub kind: LineKind,
    pub text: Box<str>,
}

/// The file before the change, or after it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Old,
    New,
}

impl Hunk {
    /// The lines that exist on one side: the context, and the removed or the added lines.
    pub fn side(&self, side: Side) -> impl Iterator<Item = &Line> {
        let absent = match side {
            Side::Old => LineKind::Added,
            Side::New => LineKind::Removed,
        };
        self.lines.iter().filter(move |line| line.kind != absent)
    }

    pub fn start(&self, side: Side) -> u32 {
        match side {
            Side::Old => self.old_start,
            Side::New => self.new_start,
        }
    }
}

impl FileChange {
    pub fn changed_lines(&self) -> u32 {
        self.additions.saturating_add(self.deletions)
    }

    pub fn hunks(&self) -> &[Hunk] {
        match &self.patch {
            Patch::Text(hunks) => hunks,
            Patch::Binary | Patch::Withheld => &[],
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = &Line> {
        self.hunks().iter().flat_map(|hunk| &hunk.lines)
    }

    /// The added and removed lines, without context.
    pub fn changes(&self) -> impl Iterator<Item = &Line> {
        self.lines().filter(|line| line.kind != LineKind::Context)
    }

    pub fn added(&self) -> impl Iterator<Item = &str> {
        let added = self.lines().filter(|line| line.kind == LineKind::Added);
        added.map(|line| &*line.text)
    }

    /// The side by which the file is classified: the new one, unless the file was removed.
    pub fn primary_side(&self) -> Side {
        match self.status {
            FileStatus::Removed => Side::Old,
            _ => Side::New,
        }
    }

    /// True if the patch contains the entire file.
    pub fn patch_has_full_text(&self) -> bool {
        matches!(self.status, FileStatus::Added | FileStatus::Removed)
            && matches!(self.patch, Patch::Text(_))
    }

    /// The file's first lines on one side, as far as the patch shows them.
    pub fn leading_patch_lines(&self, side: Side) -> Option<impl Iterator<Item = &str>> {
        let first = self.hunks().first().filter(|hunk| hunk.start(side) <= 1)?;
        Some(first.side(side).map(|line| &*line.text))
    }

    /// The entire file on its primary side. Returns `None` if it is not available.
    pub fn full_text(&self) -> Option<String> {
        if self.patch_has_full_text() {
            return Some(self.lines().flat_map(|line| [&line.text, "\n"]).collect());
        }
        self.content.clone()
    }

    /// The entire file before a modification, computed by reversing the patch.
    pub fn full_text_before(&self) -> Option<String> {
        let (Patch::Text(hunks), Some(content)) = (&self.patch, &self.content) else {
            return None;
        };
        let new: Vec<&str> = content.lines().collect();
        let mut old = Vec::new();
        let mut copied_until = 0;
        for hunk in hunks {
            let length = hunk.side(Side::New).count();
            // If a side of a hunk is empty, its start is the number of the line before the hunk.
            let start = (hunk.new_start as usize).saturating_sub(length.min(1));
            old.extend(new.get(copied_until..start)?);
            old.extend(hunk.side(Side::Old).map(|line| &*line.text));
            copied_until = start + length;
        }
        old.extend(new.get(copied_until..)?);
        Some(old.join("\n"))
    }

    /// Creates a file whose line counts are those of the patch.
    pub fn new(path: String, status: FileStatus, patch: Patch) -> Self {
        let mut file = Self {
            path,
            previous_path: None,
            status,
            additions: 0,
            deletions: 0,
            patch,
            blob: None,
            content: None,
        };
        file.count_lines();
        file
    }

    /// Replaces the patch, and recomputes the line counts.
    pub fn set_patch(&mut self, hunks: Vec<Hunk>) {
        self.patch = Patch::Text(hunks);
        self.count_lines();
    }

    fn count_lines(&mut self) {
        let count = |kind| self.lines().filter(|line| line.kind == kind).count() as u32;
        let additions = count(LineKind::Added);
        self.deletions = count(LineKind::Removed);
        self.additions = additions;
    }

    /// Stores the file's text, where `None` means that it is binary. If the patch of an added or
    /// removed file was withheld, the text becomes the patch.
    pub(super) fn set_content(&mut self, text: Option<&str>) {
        let Some(text) = text else {
            if matches!(self.patch, Patch::Withheld) {
                self.patch = Patch::Binary;
            }
            return;
        };
        let kind = match (&self.patch, self.status) {
            (Patch::Withheld, FileStatus::Added) => LineKind::Added,
            (Patch::Withheld, FileStatus::Removed) => LineKind::Removed,
            _ => return self.content = Some(text.to_owned()),
        };
        let line = |text: &str| Line {
            kind,
            text: text.into(),
        };
        let lines: Vec<Line> = text.lines().map(line).collect();

        let hunk = (!lines.is_empty()).then(|| Hunk {
            old_start: u32::from(kind == LineKind::Removed),
            new_start: u32::from(kind == LineKind::Added),
            heading: String::new(),
            lines,
        });
        self.set_patch(hunk.into_iter().collect());
    }
}

/// The last component of a path.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The folders above a file, from the root down.
pub fn folders(path: &str) -> impl Iterator<Item = &str> + Clone {
    let parent = path.rsplit_once('/').map(|(parent, _)| parent);
    parent.into_iter().flat_map(|parent| parent.split('/'))
}

/// The file's extension, in lowercase. It is empty if the name has no dot.
pub fn extension(path: &str) -> String {
    let extension = file_name(path).rsplit_once('.').map(|(_, end)| end);
    extension.unwrap_or_default().to_ascii_lowercase()
}
