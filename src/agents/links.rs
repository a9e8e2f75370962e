//! Keeps the relative links and imports of a guide pointing to the same files when its text moves.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::audit::{join_path, parent_dir};
use super::files::Workspace;

/// Rewrites the text of the file `from` for use in the file `to`. Only references to files that
/// exist are changed.
pub fn rebase(workspace: &Workspace, text: &str, from: &str, to: &str) -> String {
    static TARGET: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?m)(\]\(|^@| @)([\w./-]*\w)").expect("the pattern is valid")
    });
    if parent_dir(from) == parent_dir(to) {
        return text.to_owned();
    }
    let to_root = "../".repeat(to.matches('/').count());
    let rebase = |captures: &Captures<'_>| match join_path(parent_dir(from), &captures[2]) {
        Some(target) if !captures[2].starts_with('/') && workspace.exists(&target) => {
            format!("{}{to_root}{target}", &captures[1])
        }
        _ => captures[0].to_owned(),
    };
    TARGET.replace_all(text, rebase).into_owned()
}
