//! The section, label and help text of every setting.

use crate::scoring::classes::{
    EXTENDED_MEMORY_FILES, EXTENDED_PATTERNS, FRONT_MATTER_PATTERNS, MEMORY_FILES,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FieldKind {
    /// One entry per line.
    Lines,
    Checkbox,
    TextArea,
    Text,
    Dollars,
    /// Each value with its label.
    Choice(&'static [(&'static str, &'static str)]),
}

pub struct Field {
    pub key: &'static str,
    pub kind: FieldKind,
    pub label: &'static str,
    pub help: &'static str,
    /// Lists to show next to the field, each with its heading.
    pub reference_lists: &'static [(&'static str, &'static [&'static str])],
}

pub struct Section {
    pub id: &'static str,
    pub title: &'static str,
    /// True if a trial shows the effect of these settings.
    pub supports_trial: bool,
    pub fields: &'static [Field],
}

const fn field(
    key: &'static str,
    kind: FieldKind,
    label: &'static str,
    help: &'static str,
) -> Field {
    Field {
        key,
        kind,
        label,
        help,
        reference_lists: &[],
    }
}

pub const SECTIONS: &[Section] = &[
    Section {
        id: "artifacts",
        title: "AI & Skill Files",
        supports_trial: true,
        fields: &[
            Field {
                reference_lists: &[
                    ("Defaults that need front matter", FRONT_MATTER_PATTERNS),
                    ("Default memory files", MEMORY_FILES),
                ],
                ..field(
                    "artifact_patterns",
                    FieldKind::Lines,
                    "Your own patterns",
                    "Files that count as code although they look like prose. One minimatch pattern per line, such as prompts/**/*.md; a line that starts with # is a comment. They add to the defaults, need no front matter, and override every exclusion.",
                )
            },
            Field {
                reference_lists: &[
                    ("Memory files", EXTENDED_MEMORY_FILES),
                    ("Rules, commands and agents", EXTENDED_PATTERNS),
                ],
                ..field(
                    "extended_artifacts",
                    FieldKind::Checkbox,
                    "Count other agent tools' files too",
                    "Cursor and Claude rules, Copilot instructions, Gemini commands, any SKILL.md, and similar files.",
                )
            },
        ],
    },
    Section {
        id: "files",
        title: "Excluded files",
        supports_trial: true,
        fields: &[
            Field {
                reference_lists: &[(
                    "Always excluded",
                    &[
                        "binaries and images",
                        "vendored trees",
                        "lock files and generated code",
                        "prose",
                    ],
                )],
                ..field(
                    "exclude_files",
                    FieldKind::Lines,
                    "Files to exclude",
                    "They are neither counted nor shown to the grader. One pattern per line, as in .gitignore, with ! to include a file again and # for a comment.",
                )
            },
            field(
                "discount_mechanical",
                FieldKind::Checkbox,
                "Discount mechanical changes",
                "Discounts whitespace, moves, copies, find-and-replace, translations and data, and skips reverts and re-lands.",
            ),
        ],
    },
    Section {
        id: "skips",
        title: "Excluded pull requests",
        supports_trial: true,
        fields: &[
            field(
                "exclude_titles",
                FieldKind::Lines,
                "By title",
                "One per line. Only * and ? are special, and case is ignored.",
            ),
            field(
                "exclude_labels",
                FieldKind::Lines,
                "By label",
                "One per line, such as no-score or release-*.",
            ),
            field(
                "exclude_authors",
                FieldKind::Lines,
                "By author",
                "One login per line. *[bot] excludes every bot.",
            ),
        ],
    },
    Section {
        id: "repositories",
        title: "Repositories",
        supports_trial: true,
        fields: &[
            field(
                "exclude_repositories",
                FieldKind::Lines,
                "Repositories to leave out",
                "One per line, with or without the owner, such as acme/sandbox or *-archive. Rescore to take their past work out of the totals.",
            ),
            field(
                "repository_exclude_files",
                FieldKind::Lines,
                "Files to exclude in one repository",
                "One per line, such as acme/api: fixtures/**. These follow the organization's patterns, so ! includes a file again.",
            ),
            field(
                "repository_artifact_patterns",
                FieldKind::Lines,
                "AI and skill files in one repository",
                "One per line, such as acme/agent: prompts/**/*.md.",
            ),
        ],
    },
    Section {
        id: "when",
        title: "What is scored, and when",
        supports_trial: false,
        fields: &[
            field(
                "score_on_open",
                FieldKind::Checkbox,
                "Preview open pull requests",
                "Drafts are not scored until they are ready. Previews are not included in totals.",
            ),
            field(
                "score_forks_on_open",
                FieldKind::Checkbox,
                "Preview forks of public repositories too",
                "Anyone can then spend the budget by opening a pull request. When this is off, forks are scored on merge.",
            ),
            field(
                "score_direct_commits",
                FieldKind::Checkbox,
                "Score direct commits",
                "Commits pushed to the default branch outside any pull request.",
            ),
            field(
                "paused",
                FieldKind::Checkbox,
                "Pause scoring",
                "Changes merged while it is paused are scored only by a backfill.",
            ),
            field(
                "integration_branches",
                FieldKind::Lines,
                "Integration branches",
                "Merges into these count, as do merges into the default branch. One per line. A roll-up from one to another is skipped.",
            ),
        ],
    },
    Section {
        id: "grading",
        title: "Grading",
        supports_trial: false,
        fields: &[
            field(
                "guidelines",
                FieldKind::TextArea,
                "Guidelines for the grader",
                "Added to the model's prompt: what is risky or hard in your code. The estimator does not read them.",
            ),
            field(
                "model",
                FieldKind::Text,
                "Model",
                "A model id of the provider. Leave it empty to use the server's default.",
            ),
            field(
                "monthly_budget_usd",
                FieldKind::Dollars,
                "Monthly budget, in US dollars",
                "Once it is spent, jobs wait for the next month or a higher budget. 0 means no limit.",
            ),
        ],
    },
    Section {
        id: "kinds",
        title: "Kinds of work",
        supports_trial: false,
        fields: &[field(
            "kind_labels",
            FieldKind::Lines,
            "Your own labels",
            "One per line, such as customer request = feature. The kinds are feature, fix, maintenance, test and docs. Common labels such as bug need no line. Rescore to apply this to past work.",
        )],
    },
    Section {
        id: "privacy",
        title: "Privacy",
        supports_trial: false,
        fields: &[field(
            "individual_figures",
            FieldKind::Choice(&[
                ("everyone", "Everyone in the organization"),
                ("self_and_admins", "That person, admins and API tokens"),
                ("nobody", "Nobody"),
            ]),
            "Who sees figures about a person",
            "It applies to pages, filters, exports, the API and MCP. Anyone who may not see them gets lists without authors, and only teams with three or more active people.",
        )],
    },
    Section {
        id: "showing",
        title: "Display",
        supports_trial: false,
        fields: &[
            field(
                "post_comment",
                FieldKind::Checkbox,
                "Post a comment",
                "One comment, edited in place, in addition to the check run.",
            ),
            field(
                "leaderboards",
                FieldKind::Checkbox,
                "Show leaderboards",
                "When this is off, they are hidden from everyone, including admins. The list of contributors still ranks people; see Privacy.",
            ),
            field(
                "time_zone",
                FieldKind::Text,
                "Time zone",
                "Where days, weeks and months begin in reports. An IANA name, such as Europe/Berlin or America/New_York.",
            ),
        ],
    },
];

pub fn fields() -> impl Iterator<Item = &'static Field> {
    SECTIONS.iter().flat_map(|section| section.fields)
}
