//! Decides a change's kind of work. The first source that gives a clear answer wins, and a change
//! without one is `unknown`.

use super::details::ChangeMetadata;
use super::kind_words::{kind_of_tag, kind_of_verb};
use crate::model::{Settings, WorkKind};
use crate::scoring::ScoredFile;
use crate::scoring::change::{file_name, folders};
use crate::scoring::classes::Class;
use crate::scoring::lines::is_manifest;
use crate::text::{self, Words, fold_case};

const MAX_QUOTE_BYTES: usize = 100;
/// Words that only introduce a label's value, as in `type: bug` or `C-enhancement`.
const LABEL_PREFIXES: Words = Words("type kind category c t a pr");
const CI_FOLDERS: Words = Words(".github .circleci .buildkite .ci .devcontainer .vscode .husky");

/// A kind, and the evidence for it.
type Decision = Option<(WorkKind, String)>;

pub(super) fn decide(settings: &Settings, metadata: &ChangeMetadata<'_>) -> Decision {
    let title = fold_case(metadata.title.trim());
    from_mapped_labels(settings, metadata.labels)
        .or_else(|| from_common_labels(metadata.labels))
        .or_else(|| from_prefix(&title))
        .or_else(|| from_branch(metadata.branch?))
        .or_else(|| from_files(metadata.files))
        .or_else(|| from_verb(&title))
}

fn quote(text: &str) -> String {
    format!("“{}”", text::truncate(text, MAX_QUOTE_BYTES))
}

/// Reads the labels that `kind_labels` maps to a kind. The first matching line wins.
fn from_mapped_labels(settings: &Settings, labels: &[String]) -> Decision {
    settings.label_kinds().flatten().find_map(|(mapped, kind)| {
        let mapped = fold_case(mapped);
        let label = labels.iter().find(|label| fold_case(label) == mapped)?;
        Some((kind, format!("the settings map the label {}", quote(label))))
    })
}

/// Reads well-known labels such as `bug`. Returns `None` if they disagree.
fn from_common_labels(labels: &[String]) -> Decision {
    let mut found = (labels.iter()).filter_map(|label| Some((kind_of_label(label)?, label)));
    let (kind, label) = found.next()?;
    found
        .all(|(other, _)| other == kind)
        .then(|| (kind, format!("it has the label {}", quote(label))))
}

/// Returns a label's kind. Apart from a prefix such as `type:`, the label must be one known term,
/// so `needs docs` and `not a bug` have no kind.
fn kind_of_label(label: &str) -> Option<WorkKind> {
    let label = fold_case(label);
    let words: Vec<&str> = (label.split(|c: char| !c.is_alphanumeric()))
        .filter(|word| !word.is_empty())
        .collect();
    match words[..] {
        [word] | ["new", word @ "feature"] | [word @ "bug", "fix"] => kind_of_tag(word),
        [prefix, word] if LABEL_PREFIXES.has(prefix) => kind_of_tag(word),
        _ => None,
    }
}

/// Reads `type: `, `type(scope)!: ` and `[type] `.
fn from_prefix(title: &str) -> Decision {
    let word = match title.strip_prefix('[') {
        Some(rest) => rest.split_once(']')?.0,
        None => {
            let prefix = title.split_once(':')?.0.trim_end_matches('!');
            match prefix.split_once('(') {
                Some((word, scope)) => Some(word).filter(|_| scope.ends_with(')'))?,
                None => prefix,
            }
        }
    };
    let word = word.trim();
    let kind = kind_of_tag(word)?;
    Some((kind, format!("the title has the prefix {}", quote(word))))
}

fn from_branch(branch: &str) -> Decision {
    let (prefix, _) = branch.split_once('/')?;
    let kind = kind_of_tag(&fold_case(prefix))?;
    let evidence = format!("the branch starts with {}", quote(&format!("{prefix}/")));
    Some((kind, evidence))
}

/// Decides by the changed files, if all are of one kind. Generated, vendored, binary and excluded
/// files are ignored, because they accompany every kind of work.
fn from_files(files: &[ScoredFile]) -> Decision {
    let relevant_files =
        || (files.iter()).filter(|file| file.class.is_counted() || file.class == Class::Docs);
    let changes_only = |is_kind: fn(&ScoredFile) -> bool| {
        relevant_files().any(is_kind)
            && relevant_files().all(|file| is_kind(file) || file.class == Class::Docs)
    };
    let (kind, what) = if changes_only(is_documentation) {
        (WorkKind::Docs, "documentation")
    } else if changes_only(|file| file.class == Class::Test) {
        (WorkKind::Test, "tests")
    } else if changes_only(is_build_file) {
        (
            WorkKind::Maintenance,
            "dependencies, build or CI configuration",
        )
    } else {
        return None;
    };
    Some((kind, format!("it changes only {what}")))
}

/// A changelog is not documentation here, because releases and all kinds of work update it.
fn is_documentation(file: &ScoredFile) -> bool {
    file.class == Class::Docs && !fold_case(file_name(&file.path)).starts_with("changelog")
}

fn is_build_file(file: &ScoredFile) -> bool {
    file.class == Class::Code
        && (is_manifest(&file.path) || folders(&file.path).any(|folder| CI_FOLDERS.has(folder)))
}

/// Reads the title's first word, after any leading `component: ` or `[component] `.
fn from_verb(title: &str) -> Decision {
    let first_word = |text| {
        let mut words = str::split(text, |c: char| !c.is_alphanumeric() && c != '\'');
        words.find(|word| !word.is_empty())
    };
    let subject = match title.split_once(' ') {
        Some((first, rest)) if first.ends_with([':', ']']) => rest,
        _ => title,
    };
    let verb = first_word(subject)?;
    let kind = kind_of_verb(verb)?;
    Some((kind, format!("the title starts with {}", quote(verb))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scoring::change::FileStatus;

    fn kind(metadata: &ChangeMetadata<'_>) -> WorkKind {
        let settings = Settings {
            kind_labels: vec!["Customer Request = feature".to_owned()],
            ..Settings::default()
        };
        decide(&settings, metadata).map_or(WorkKind::Unknown, |(kind, _)| kind)
    }

    fn file(path: &str, class: Class) -> ScoredFile {
        ScoredFile {
            path: path.to_owned(),
            previous_path: None,
            status: FileStatus::Modified,
            class,
            reason: String::new(),
            additions: 1,
            deletions: 0,
            effective_lines: 1,
            discounts: Default::default(),
        }
    }

    #[test]
    fn the_kind_is_read_from_the_title() {
        for (title, expected) in [
            ("feat(api)!: drop v1", WorkKind::Feature),
            ("FIX: crash", WorkKind::Fix),
            ("[docs] explain the queue", WorkKind::Docs),
            ("chore: add a script", WorkKind::Maintenance),
            ("Add an export", WorkKind::Feature),
            ("parser: fix a crash", WorkKind::Fix),
            ("Bump serde from 1 to 2", WorkKind::Maintenance),
            ("Update the parser", WorkKind::Unknown),
            ("Address book: sort by name", WorkKind::Unknown),
            ("", WorkKind::Unknown),
        ] {
            let metadata = ChangeMetadata {
                title,
                ..ChangeMetadata::default()
            };
            assert_eq!(kind(&metadata), expected, "{title}");
        }
    }

    #[test]
    fn the_kind_is_read_from_the_labels() {
        for (labels, expected) in [
            (&["type: bug"][..], WorkKind::Fix),
            (&["C-enhancement", "urgent"], WorkKind::Feature),
            (&["customer request", "bug"], WorkKind::Feature),
            (&["bug", "enhancement"], WorkKind::Unknown),
            (&["needs docs", "not a bug"], WorkKind::Unknown),
        ] {
            let labels: Vec<String> = labels.iter().map(|&label| label.to_owned()).collect();
            let metadata = ChangeMetadata {
                labels: &labels,
                ..ChangeMetadata::default()
            };
            assert_eq!(kind(&metadata), expected, "{labels:?}");
        }
    }

    #[test]
    fn the_kind_is_read_from_the_changed_files() {
        let readme = file("README.md", Class::Docs);
        let test = file("tests/a.rs", Class::Test);
        let lock = file("Cargo.lock", Class::Generated);
        for (files, expected) in [
            (vec![readme.clone()], WorkKind::Docs),
            (vec![readme.clone(), test.clone()], WorkKind::Test),
            (
                vec![file("Cargo.toml", Class::Code), lock],
                WorkKind::Maintenance,
            ),
            (
                vec![file("src/a.rs", Class::Code), test, readme],
                WorkKind::Unknown,
            ),
        ] {
            let metadata = ChangeMetadata {
                files: &files,
                ..ChangeMetadata::default()
            };
            assert_eq!(kind(&metadata), expected, "{files:?}");
        }
    }

    #[test]
    fn each_source_overrides_the_later_ones() {
        let labels = ["documentation".to_owned()];
        let files = [file("tests/a.rs", Class::Test)];
        let mut metadata = ChangeMetadata {
            title: "Add a thing",
            ..ChangeMetadata::default()
        };
        assert_eq!(kind(&metadata), WorkKind::Feature, "the verb");
        metadata.files = &files;
        assert_eq!(kind(&metadata), WorkKind::Test, "the files");
        metadata.branch = Some("hotfix/thing");
        assert_eq!(kind(&metadata), WorkKind::Fix, "the branch");
        metadata.title = "chore: add a thing";
        assert_eq!(kind(&metadata), WorkKind::Maintenance, "the prefix");
        metadata.labels = &labels;
        assert_eq!(kind(&metadata), WorkKind::Docs, "the label");
    }
}
