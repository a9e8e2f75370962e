//! Matches a folder to a stored repository, or chooses the name of a new one.
//!
//! An import withdraws stored changes that the folder lacks, so an unrelated repository with the
//! same name must never be mistaken for a stored one.

use std::path::Path;

use anyhow::Result;

use crate::git::{Origin, Repository};
use crate::model::{OrgId, Repo};
use crate::store::Store;

/// Returns the repository's name, and its row if it has been imported before.
pub async fn identify(
    store: &Store,
    org: OrgId,
    repository: &Repository,
    origin: &Origin,
) -> Result<(String, Option<Repo>)> {
    let root = repository.root();
    let qualified_name = match &origin.remote {
        Some(remote) => format!("{}/{}", remote.host, remote.path),
        None => {
            let parent = root.parent().and_then(Path::file_name).unwrap_or_default();
            format!("{}/{}", parent.display(), origin.name)
        }
    };
    let full_path = root.display().to_string();
    let stored = store.repos(org).await?;
    let find_by_name = |name: &str| {
        stored
            .iter()
            .find(|repo| crate::text::fold_case(&repo.name) == crate::text::fold_case(name))
    };
    let candidate_names = [origin.name.clone(), qualified_name, full_path.clone()];
    let mut name_matches = candidate_names.iter().filter_map(|name| find_by_name(name));
    if let Some(repo) = name_matches.find(|repo| repo.folder.as_deref() == Some(&full_path)) {
        return Ok((repo.name.clone(), Some(repo.clone())));
    }
    for name in &candidate_names {
        match find_by_name(name) {
            None => return Ok((name.clone(), None)),
            Some(repo) if is_same_repository(store, repo, repository, origin).await? => {
                return Ok((repo.name.clone(), Some(repo.clone())));
            }
            Some(_) => {}
        }
    }
    let repo = find_by_name(&full_path).cloned();
    Ok((full_path, repo))
}

/// True if the folder is another clone of a stored repository that has its name.
async fn is_same_repository(
    store: &Store,
    repo: &Repo,
    repository: &Repository,
    origin: &Origin,
) -> Result<bool> {
    let oldest = store.oldest_imported(repo.id).await?.map(|(sha, _)| sha);
    let shares_history = || {
        repo.imported_tip
            .iter()
            .chain(&oldest)
            .any(|sha| repository.has_commit(sha))
    };
    let stored_clone = repo
        .folder
        .as_deref()
        .and_then(|folder| Repository::open(Path::new(folder)).ok());
    Ok(match (stored_clone, &origin.remote) {
        (Some(stored_clone), Some(remote)) => {
            stored_clone.origin().remote.as_ref() == Some(remote) || shares_history()
        }
        // Projects that started from one template share history too, so only the remotes can tell.
        (Some(stored_clone), None) => {
            let folders = [stored_clone.root().to_owned(), stored_clone.source_folder()];
            folders
                .iter()
                .any(|folder| folder == repository.root() || *folder == repository.source_folder())
        }
        (None, Some(_)) => true,
        (None, None) => oldest.is_none() || repository.is_shallow() || shares_history(),
    })
}
