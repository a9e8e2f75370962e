//! Every point and threshold of the audit.

/// Thresholds with the points for meeting each, the best first.
#[derive(Debug, Clone, Copy)]
pub enum Ladder {
    AtLeast(&'static [(usize, u32)]),
    AtMost(&'static [(usize, u32)]),
}

impl Ladder {
    fn steps(self) -> &'static [(usize, u32)] {
        let (Self::AtLeast(steps) | Self::AtMost(steps)) = self;
        steps
    }

    pub fn max(self) -> u32 {
        self.steps()[0].1
    }

    /// The value that earns every point.
    pub fn goal(self) -> usize {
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

pub const GRADES: [(u32, char); 4] = [(85, 'A'), (70, 'B'), (55, 'C'), (40, 'D')];

// What makes a guide more than its shape: real paths and commands, and different words.
pub const LEAST_ANCHORS: usize = 3;
pub const LEAST_WORDS: usize = 5;
pub const LEAST_WORDS_WITHOUT_COMMANDS: usize = 30;
/// The same for a skill, a rule or a lesson.
pub const LEAST_WORDS_IN_A_NOTE: usize = 5;
/// A file with no more words than this, which names another guide, only points to it.
pub const POINTER_WORDS: usize = 40;

// Existence.
pub const MAIN_FILE: u32 = 4;
pub const MAIN_FILE_BY_FALLBACK: u32 = 3;
pub const MAIN_FILE_WITHOUT_SUBSTANCE: u32 = 1;
pub const RULES: u32 = 2;
pub const SKILLS: u32 = 4;
pub const MCP_SERVERS: u32 = 2;
pub const PARITY: u32 = 2;
pub const FRONT_MATTER: u32 = 4;
pub const SIZE_LIMITS: u32 = 2;
/// Codex reads no more, and no tool reads less.
pub const MAX_GUIDE_BYTES: usize = 32 << 10;
pub const MAX_SKILL_LINES: usize = 500;

// Quality.
pub const COMMANDS: Ladder = Ladder::AtLeast(&[(3, 12), (2, 9), (1, 6)]);
pub const TOKENS: Ladder = Ladder::AtMost(&[
    (5_000, 6),
    (8_000, 5),
    (12_000, 4),
    (16_000, 2),
    (24_000, 1),
]);
pub const BYTES_PER_TOKEN: usize = 4;
pub const CONCRETE_PERCENT: Ladder = Ladder::AtLeast(&[(50, 4), (35, 3), (20, 2), (10, 1)]);
pub const TREE_LINES: Ladder = Ladder::AtMost(&[(10, 2)]);
pub const NO_DUPLICATES: u32 = 2;
/// Two files that share more of the shorter one's lines are copies.
pub const COPY_PERCENT: usize = 50;
pub const LEAST_LINES_OF_A_COPY: usize = 3;
pub const HEADINGS: Ladder = Ladder::AtLeast(&[(2, 1)]);
pub const ITEMS: Ladder = Ladder::AtLeast(&[(3, 1)]);

// Grounding.
pub const NAMED_PERCENT: Ladder = Ladder::AtLeast(&[(70, 12), (50, 9), (30, 6), (10, 3)]);
/// However large the project, a guide need not name more places.
pub const MOST_PLACES_EXPECTED: usize = 10;
pub const MOST_PLACES_ON_A_LINE: usize = 3;
pub const REFERENCES_PER_HUNDRED_LINES: Ladder =
    Ladder::AtLeast(&[(30, 6), (20, 5), (10, 3), (5, 1)]);
pub const SOURCES_RESOLVE: u32 = 3;

// Accuracy.
pub const VALID_PATHS: u32 = 10;
pub const VALID_COMMANDS: u32 = 4;
pub const COPIES_IN_STEP: u32 = 3;
pub const DRIFT_COMMITS: Ladder = Ladder::AtMost(&[(15, 4), (50, 3), (150, 2), (400, 1)]);

// Freshness.
pub const GUIDE_COMMITS: Ladder = Ladder::AtMost(&[(30, 4), (100, 3), (300, 2), (800, 1)]);
/// Each costs a call on GitHub.
pub const MAX_AGED_GUIDES: usize = 6;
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
pub const SOURCES: u32 = 2;
