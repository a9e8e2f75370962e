//! A change as plain data. GitHub, a local repository and a diff file each produce one.

use serde::{Deserialize, Serialize};

/// The most that one change may hold. Past these it is refused, not scored in part.
pub const MAX_CHANGED_LINES: u64 = 2_000_000;
pub const MAX_DIFF_BYTES: usize = 256 << 20;
pub const MAX_FILES: usize = 100_000;

/// The most of one whole file that is read for its front matter or its header.
pub const MAX_FILE_BYTES: usize = 8 << 20;

#[derive(Debug, Clone, Default)]
pub struct Change {
    pub files: Vec<FileChange>,
    /// The `.gitattributes` files of the base revision that lie above a changed file.
    pub attributes: Vec<AttributesFile>,
    pub listing: Listing,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Listing {
    #[default]
    Complete,
    /// GitHub stopped listing files before the last.
    Cut,
}

#[derive(Debug, Clone)]
pub struct AttributesFile {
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
    /// That content, where `reads::files_to_read` asked for it and the source had it.
    pub content: Option<String>,
}

#[derive(Debug, Clone)]
pub enum Patch {
    /// No hunks means that only the name or the mode changed, or that the file is empty.
    Text(Vec<Hunk>),
    Binary,
    /// The source gave counts at best.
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

    pub fn changes(&self) -> impl Iterator<Item = &Line> {
        self.lines().filter(|line| line.kind != LineKind::Context)
    }

    pub fn added(&self) -> impl Iterator<Item = &str> {
        let added = self.lines().filter(|line| line.kind == LineKind::Added);
        added.map(|line| &*line.text)
    }

    /// The side on which the file is judged: a removed file has only its old one.
    pub fn judged_side(&self) -> Side {
        match self.status {
            FileStatus::Removed => Side::Old,
            _ => Side::New,
        }
    }

    /// Whether the patch holds the file from its first line to its last.
    pub fn patch_is_whole(&self) -> bool {
        matches!(self.status, FileStatus::Added | FileStatus::Removed)
            && matches!(self.patch, Patch::Text(_))
    }

    /// The file's first lines on one side, as far as the patch shows them.
    pub fn patch_top(&self, side: Side) -> Option<impl Iterator<Item = &str>> {
        let first = self.hunks().first().filter(|hunk| hunk.start(side) <= 1)?;
        Some(first.side(side).map(|line| &*line.text))
    }

    /// The whole file on its judged side, if the patch or the source gave it.
    pub fn whole(&self) -> Option<String> {
        if self.patch_is_whole() {
            return Some(self.lines().flat_map(|line| [&line.text, "\n"]).collect());
        }
        self.content.clone()
    }

    /// The whole file before a modification, made by undoing the patch.
    pub fn whole_before(&self) -> Option<String> {
        let (Patch::Text(hunks), Some(content)) = (&self.patch, &self.content) else {
            return None;
        };
        let new: Vec<&str> = content.lines().collect();
        let mut old = Vec::new();
        let mut next = 0;
        for hunk in hunks {
            let length = hunk.side(Side::New).count();
            // A hunk with nothing on a side gives the number of the line before it.
            let start = (hunk.new_start as usize).saturating_sub(length.min(1));
            old.extend(new.get(next..start)?);
            old.extend(hunk.side(Side::Old).map(|line| &*line.text));
            next = start + length;
        }
        old.extend(new.get(next..)?);
        Some(old.join("\n"))
    }

    /// With the counts that the patch shows, and nothing known beyond it.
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

    /// Takes these hunks for its patch, and its counts from them.
    pub fn take_patch(&mut self, hunks: Vec<Hunk>) {
        self.patch = Patch::Text(hunks);
        self.count_lines();
    }

    fn count_lines(&mut self) {
        let count = |kind| self.lines().filter(|line| line.kind == kind).count() as u32;
        (self.additions, self.deletions) = (count(LineKind::Added), count(LineKind::Removed));
    }

    /// Takes the content that a source read. Where the patch of an added or removed file was
    /// withheld, the content is that patch.
    pub fn supply(&mut self, bytes: &[u8]) {
        if super::text::is_binary(bytes) {
            if matches!(self.patch, Patch::Withheld) {
                self.patch = Patch::Binary;
            }
            return;
        }
        let text = super::text::decode_lines(bytes);
        let kind = match (&self.patch, self.status) {
            (Patch::Withheld, FileStatus::Added) => LineKind::Added,
            (Patch::Withheld, FileStatus::Removed) => LineKind::Removed,
            _ => return self.content = Some(text.into_owned()),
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
        self.take_patch(hunk.into_iter().collect());
    }
}

/// The last part of a path.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The folders above a file, from the root down.
pub fn folders(path: &str) -> impl Iterator<Item = &str> + Clone {
    let parent = path.rsplit_once('/').map(|(parent, _)| parent);
    parent.into_iter().flat_map(|parent| parent.split('/'))
}

/// What follows the last dot of a file's name, in lower case.
pub fn extension(path: &str) -> String {
    let extension = file_name(path).rsplit_once('.').map(|(_, end)| end);
    extension.unwrap_or_default().to_ascii_lowercase()
}
