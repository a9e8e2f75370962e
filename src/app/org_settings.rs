//! An organization's settings. Members may read them, since they are the rules they are scored by.

use super::access::{AdminAccess, OrgAccess};
use crate::model::{Repo, Settings};
use crate::scoring::settings::Rules;
use crate::store::{Result, SettingsVersion, StoreError, VersionedSettings};

pub async fn current(access: &OrgAccess) -> Result<VersionedSettings> {
    access.store().settings(access.org()).await
}

/// Returns `None` if there is no such version. Version 0 is the defaults.
pub async fn at_version(access: &OrgAccess, version: i64) -> Result<Option<Rules>> {
    access.store().settings_at(access.org().id, version).await
}

/// Returns the settings to save in order to restore a version. A restore never raises
/// `individual_figures`: showing more about individuals requires an explicit edit.
pub async fn settings_to_restore(admin: &AdminAccess, version: i64) -> Result<Option<Rules>> {
    let current_level = current(admin).await?.settings().individual_figures;
    let rules = at_version(admin, version).await?;
    Ok(rules.map(|rules| rules.limit_individual_figures(current_level)))
}

/// Returns the settings without the lines about repositories that the caller cannot see.
pub async fn visible_settings(access: &OrgAccess, settings: &Settings) -> Result<Settings> {
    Ok(match visible_repositories(access).await? {
        Some(repos) => filter_to_repositories(&repos, settings),
        None => settings.clone(),
    })
}

/// Returns `None` if the caller can see every repository.
async fn visible_repositories(access: &OrgAccess) -> Result<Option<Vec<Repo>>> {
    if access.scope().includes_every_repository() {
        return Ok(None);
    }
    access.scope().repositories().await.map(Some)
}

fn filter_to_repositories(repos: &[Repo], settings: &Settings) -> Settings {
    let names: Vec<&str> = repos.iter().map(|repo| repo.name.as_str()).collect();
    let mut settings = settings.clone();
    settings.retain_lines_for_repositories(&names);
    settings
}

/// Returns the saved versions, newest first, starting at version `from` if it is given. Each is
/// filtered as in [`visible_settings`].
pub async fn history(
    access: &OrgAccess,
    from: Option<u32>,
    limit: usize,
) -> Result<Vec<SettingsVersion>> {
    let org = access.org().id;
    let mut versions = access.store().settings_history(org, from, limit).await?;
    if let Some(repos) = visible_repositories(access).await? {
        for version in &mut versions {
            let rules = at_version(access, version.version)
                .await?
                .unwrap_or_default();
            version.toml = filter_to_repositories(&repos, rules.settings()).to_toml();
        }
    }
    Ok(versions)
}

#[derive(Debug, Clone, Copy)]
pub enum SaveOutcome {
    Saved {
        version: i64,
    },
    Unchanged,
    /// Someone else saved after the version that was edited, so nothing was saved.
    Conflict,
}

pub async fn save(admin: &AdminAccess, edited_version: i64, rules: &Rules) -> Result<SaveOutcome> {
    let current = current(admin).await?;
    if edited_version == current.version && rules.settings() == current.settings() {
        return Ok(SaveOutcome::Unchanged);
    }
    let author = admin.principal().name();
    match admin
        .store()
        .save_settings(admin.org(), edited_version, rules, author)
        .await
    {
        Ok(version) => Ok(SaveOutcome::Saved { version }),
        Err(StoreError::InvalidInput(_)) => Ok(SaveOutcome::Conflict),
        Err(error) => Err(error),
    }
}
