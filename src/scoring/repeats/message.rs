//! Finds the target of a revert in a commit message or a pull request's description.
//!
//! Only a statement about the whole change is accepted, because a false match hides real work.

use std::sync::LazyLock;

use regex::Regex;

use crate::model::{PullNumber, RevertTarget, Settings};

/// A sentence that starts a paragraph and says nothing else, such as git's "This reverts commit
/// 1a2b3c4." or GitHub's "Reverts acme/api#12".
static STATEMENT: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?imRx-u)
        (?: \A (?:this\s)? reverts? | \n\r?\n (?:this\s)? reverts | ^this\sreverts )
        \s+ (?: (?:commits?|pr|pull\srequest) \s+ )?
        (?: (?<commit>[0-9a-f]{7,64})
          | (?: (?:[\w.-]+/(?<repo>[\w.-]+))?\# | https?://[\w./:-]+/(?<linked_repo>[\w.-]+)/pull/ )
            (?<number>[0-9]{1,15}) )
        (?: \.?\x20*$ | \.\s | ,\sreversing | \s\( | (?:,|\sand) \s+ (?:[0-9a-f]{7}|\#[0-9]) )";
    Regex::new(pattern).expect("a valid pattern")
});

/// Returns the first commit or pull request that the message says it reverts. `repository` is the
/// name of the change's own repository.
pub fn revert_target(
    repository: &str,
    title: &str,
    description: &str,
    settings: &Settings,
) -> Option<RevertTarget> {
    let title = title.trim().to_lowercase();
    if !settings.discount_mechanical || title.contains("partial") {
        return None;
    }
    let description = description.trim();
    let in_description = STATEMENT.captures(description).filter(|found| {
        let start = found.get(0).map_or(0, |statement| statement.start());
        is_titled_as_revert(&title) || !lists_squashed_commits(&description[..start])
    });
    let found = in_description.or_else(|| STATEMENT.captures(&title))?;
    // The same number in another repository is another change. A title from GitHub's revert button
    // always means this repository, even if that has been renamed since.
    let short_name = repository.rsplit('/').next()?;
    let named = found.name("repo").or(found.name("linked_repo"));
    let is_elsewhere = named.is_some_and(|named| !named.as_str().eq_ignore_ascii_case(short_name));
    if is_elsewhere && !title.starts_with("revert \"") {
        return None;
    }
    match (found.name("commit"), found.name("number")) {
        (Some(commit), _) => Some(RevertTarget::Commit(commit.as_str().to_ascii_lowercase())),
        (None, number) => {
            let number = number?.as_str().parse().ok()?;
            Some(RevertTarget::PullRequest(PullNumber(number)))
        }
    }
}

/// True if the title starts with "revert", even after a prefix as in `fix: revert the cache`.
fn is_titled_as_revert(title: &str) -> bool {
    let subject = title.split_once(": ").map_or(title, |(_, subject)| subject);
    title.starts_with("revert") || subject.starts_with("revert")
}

/// True if the text lists the commits of a squashed branch. One of those commits can revert
/// another, which does not make the whole change a revert.
fn lists_squashed_commits(text: &str) -> bool {
    text.lines().map(str::to_ascii_lowercase).any(|line| {
        ["* ", "- revert", "revert \"", "reapply \""]
            .iter()
            .any(|start| line.starts_with(start))
    })
}

/// True if the title says that the change undoes a revert, as `Revert "Revert "…""` does.
pub(super) fn is_reapply(title: &str) -> bool {
    let title = title.to_lowercase();
    let mut rest = title.trim();
    let mut reverts = 0;
    while let Some(inner) = rest.strip_prefix("revert \"") {
        rest = inner;
        reverts += 1;
    }
    let reapplies = ["reapply", "re-apply", "reland", "re-land"]
        .iter()
        .any(|word| rest.starts_with(word));
    reverts % 2 == 0 && (reverts > 0 || reapplies)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn target(message: &str) -> Option<RevertTarget> {
        let (title, description) = message.split_once('\n').unwrap_or((message, ""));
        revert_target("acme/api", title, description, &Settings::default())
    }

    #[test]
    fn a_message_can_name_a_commit() {
        for message in [
            "Undo it\n\nThis reverts commit 1a2b3c4d.",
            "Undo it\r\n\r\nIt crashed.\r\n\r\nThis reverts commit 1A2B3C4D\r\n",
            "Undo it\n\nThis reverts commit 1a2b3c4d, reversing\nchanges made to 5e6f7a8b.",
            "Undo it\n\nThis reverts commit\n1a2b3c4d (\"Add it\").",
            "Undo it\n\nThis reverts commits 1a2b3c4d and 5e6f7a8b.",
            "Revert 1a2b3c4d",
            "fix: revert it\n\nRevert \"Add it\"\n\nThis reverts commit 1a2b3c4d.",
            "Revert it\n\n* Revert \"Add it\"\n\nThis reverts commit 1a2b3c4d.\n\n* Fix a test",
        ] {
            let expected = RevertTarget::Commit("1a2b3c4d".to_owned());
            assert_eq!(target(message), Some(expected), "{message}");
        }
    }

    #[test]
    fn a_message_can_name_a_pull_request() {
        for message in [
            "Undo it\nReverts acme/api#12",
            "Undo it\nThis reverts PR #12. It crashed.",
            "Undo it\nReverts https://github.com/acme/api/pull/12",
            "Revert #12",
            "Undo it\nReverts former-owner/API#12",
            "Revert \"Add it\"\nReverts acme/former-name#12",
        ] {
            let expected = RevertTarget::PullRequest(PullNumber(12));
            assert_eq!(target(message), Some(expected), "{message}");
        }
    }

    #[test]
    fn a_pull_request_in_another_repository_is_ignored() {
        for message in [
            "Undo it\nReverts acme/web#12",
            "Undo it\nReverts https://github.com/acme/web/pull/12",
        ] {
            assert_eq!(target(message), None, "{message}");
        }
    }

    #[test]
    fn a_statement_about_part_of_the_change_is_ignored() {
        for message in [
            "Add a cache\n\n* Try it\n\n* Revert \"Try it\"\n\nThis reverts commit 1a2b3c4d.",
            "Add a cache\n\nRevert \"Try it\"\n\nThis reverts commit 1a2b3c4d.",
            "Fix it\n\nThis partially reverts commit 1a2b3c4d.",
            "Partially revert it\n\nThis reverts commit 1a2b3c4d.",
            "Fix it\n\nThis reverts commit 1a2b3c4d and fixes the cause instead.",
            "Fix it\n\nIf this fails, someone\nreverts #12.",
            "Fix it\n\n> This reverts commit 1a2b3c4d.",
        ] {
            assert_eq!(target(message), None, "{message}");
        }
    }

    #[test]
    fn an_even_number_of_reverts_reapplies() {
        assert!(is_reapply("Reapply \"Add it\""));
        assert!(is_reapply("Revert \"Revert \"Add it\"\""));
        assert!(!is_reapply("Revert \"Add it\""));
        assert!(!is_reapply("Revert \"Reapply \"Add it\"\""));
        assert!(!is_reapply("Add it"));
    }
}
