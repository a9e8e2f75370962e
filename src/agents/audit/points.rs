//! All point values and thresholds of the audit.

/// Pairs of a threshold and the points for meeting it, best first.
#[derive(Debug, Clone, Copy)]
pub enum Thresholds {
    AtLeast(&'static [(usize, u32)]),
    AtMost(&'static [(usize, u32)]),
}

impl Thresholds {
    fn steps(self) -> &'static [(usize, u32)] {
        let (Self::AtLeast(steps) | Self::AtMost(steps)) = self;
        steps
    }

    pub fn max(self) -> u32 {
        self.steps()[0].1
    }

    /// Returns the value that earns full points.
    pub fn full_points_threshold(self) -> usize {
        self.steps()[0].0
    }

    pub fn earned(self, value: usize) -> u32 {
        let meets = |(threshold, _): &&(usize, u32)| match self {
            Self::AtLeast(_) => value >= *threshold,
            Self::AtMost(_) => value <= *threshold,
        };
        self.steps().iter().find(meets).map_or(0, |step| step.1)
    }
}

/// The minimum score for each grade. A lower score is an F.
pub const GRADES: [(u32, char); 4] = [(85, 'A'), (70, 'B'), (55, 'C'), (40, 'D')];

// A guide has content if it has `MIN_REFERENCES` valid paths and commands, and `MIN_WORDS` distinct
// words. A guide without commands needs more words.
pub const MIN_REFERENCES: usize = 3;
pub const MIN_WORDS: usize = 5;
pub const MIN_WORDS_WITHOUT_COMMANDS: usize = 30;
/// A skill or a rule can be as short as "Use tabs". Headings do not count.
pub const MIN_WORDS_IN_A_RULE: usize = 2;
pub const MIN_WORDS_IN_A_LESSON: usize = 5;
/// A file that names another guide and has at most this many words is only a pointer to it.
pub const MAX_POINTER_WORDS: usize = 40;

// Existence.
pub const MAIN_FILE: u32 = 4;
/// For a tool that has no guide of its own, but may fall back to `AGENTS.md`.
pub const MAIN_FILE_BY_FALLBACK: u32 = 3;
pub const MAIN_FILE_WITHOUT_CONTENT: u32 = 1;
pub const RULES: u32 = 2;
pub const SKILLS: u32 = 4;
pub const MCP_SERVERS: u32 = 2;
/// Lost if any of the tools in use has no guide.
pub const PARITY: u32 = 2;
pub const FRONT_MATTER: u32 = 4;
pub const SIZE_LIMITS: u32 = 2;
pub const MAX_SKILL_LINES: usize = 500;

// Quality.
pub const COMMANDS: Thresholds = Thresholds::AtLeast(&[(3, 12), (2, 9), (1, 6)]);
pub const TOKENS: Thresholds = Thresholds::AtMost(&[
    (5_000, 6),
    (8_000, 5),
    (12_000, 4),
    (16_000, 2),
    (24_000, 1),
]);
pub const BYTES_PER_TOKEN: usize = 4;
/// Thresholds for the percentage of lines that name a path, a command or a symbol.
pub const CONCRETE_PERCENT: Thresholds = Thresholds::AtLeast(&[(50, 4), (35, 3), (20, 2), (10, 1)]);
pub const TREE_LINES: Thresholds = Thresholds::AtMost(&[(10, 2)]);
pub const NO_DUPLICATES: u32 = 2;
/// Two files that share more than this percentage of the shorter one's lines are copies.
pub const COPY_PERCENT: usize = 50;
pub const MIN_SHARED_LINES: usize = 3;
pub const HEADINGS: Thresholds = Thresholds::AtLeast(&[(2, 1)]);
pub const ITEMS: Thresholds = Thresholds::AtLeast(&[(3, 1)]);

// Grounding: how specific the guides are to this repository.
/// Thresholds for the explained paths, as a percentage of the number of main directories.
pub const EXPLAINED_PERCENT: Thresholds =
    Thresholds::AtLeast(&[(70, 12), (50, 9), (30, 6), (10, 3)]);
/// However large the project, a guide need not explain more directories than this.
pub const MAX_DIRECTORIES_EXPECTED: usize = 10;
/// At most this many paths on one line count as explained.
pub const MAX_PATHS_PER_LINE: usize = 3;
pub const REFERENCES_PER_HUNDRED_LINES: Thresholds =
    Thresholds::AtLeast(&[(30, 6), (20, 5), (10, 3), (5, 1)]);
/// For imports and links whose targets exist.
pub const SOURCES_RESOLVE: u32 = 3;

// Accuracy.
pub const VALID_PATHS: u32 = 10;
pub const VALID_COMMANDS: u32 = 4;
pub const COPIES_IN_SYNC: u32 = 3;
/// Thresholds for the number of commits since any guide or rule changed.
pub const DRIFT_COMMITS: Thresholds = Thresholds::AtMost(&[(15, 4), (50, 3), (150, 2), (400, 1)]);

// Freshness.
/// Thresholds for the number of commits since the main guide changed.
pub const GUIDE_COMMITS: Thresholds = Thresholds::AtMost(&[(30, 4), (100, 3), (300, 2), (800, 1)]);
/// Each guide's history costs one GitHub API call.
pub const MAX_GUIDES_CHECKED_FOR_AGE: usize = 6;
pub const NO_SECRETS: u32 = 6;
pub const PERMISSIONS: u32 = 4;

// Bonus.
pub const HOOKS: u32 = 3;
pub const AGENTS_MD: u32 = 1;
pub const OPEN_SKILLS: u32 = 2;
pub const MAX_SKILL_NAME_CHARS: usize = 64;
pub const MAX_DESCRIPTION_CHARS: usize = 1_024;
pub const LESSONS: u32 = 2;
pub const MODEL: u32 = 1;
/// For referencing at least one document other than a main file.
pub const SOURCES: u32 = 2;
