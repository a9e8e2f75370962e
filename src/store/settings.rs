//! An organization's settings. Every save is a version; version 0 is the defaults.

use std::sync::Arc;

use super::sql::sql;
use super::{Result, Store, StoreError, WaitReason};
use crate::clock::Time;
use crate::model::{Org, OrgId, Settings};
use crate::scoring::settings::Rules;

#[derive(Debug, Clone, Default)]
pub struct VersionedSettings {
    pub version: i64,
    pub rules: Arc<Rules>,
}

impl VersionedSettings {
    pub fn settings(&self) -> &Settings {
        self.rules.settings()
    }

    /// Adds the repository's own patterns.
    pub fn for_repository(&self, name: &str) -> Self {
        Self {
            version: self.version,
            rules: self.rules.for_repository(name),
        }
    }
}

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct SettingsVersion {
    pub version: i64,
    pub toml: String,
    pub author: String,
    pub created_at: Time,
}

impl Store {
    pub async fn settings(&self, org: &Org) -> Result<VersionedSettings> {
        let cache = || self.settings_cache.lock();
        let version = org.settings_version;
        if let Some(current) = cache()
            .get(&org.id)
            .filter(|current| current.version == version)
        {
            return Ok(current.clone());
        }
        let rules = self
            .settings_at(org.id, version)
            .await?
            .unwrap_or_default()
            .into();
        let current = VersionedSettings { version, rules };
        cache().insert(org.id, current.clone());
        Ok(current)
    }

    pub async fn settings_at(&self, org: OrgId, version: i64) -> Result<Option<Rules>> {
        if version == 0 {
            return Ok(Some(Rules::default()));
        }
        let parse = |toml: String| {
            Rules::from_stored(&toml).map_err(|error| StoreError::Unreadable(error.to_string()))
        };
        self.stored_toml(org, version).await?.map(parse).transpose()
    }

    async fn stored_toml(&self, org: OrgId, version: i64) -> Result<Option<String>> {
        let select = "SELECT toml FROM settings_versions WHERE org_id = ? AND version = ?";
        sql!(select, org, version).value(self).await
    }

    /// Saves a new version, unless someone else has saved one since `expected_version`. Wakes the
    /// jobs that wait for a model or a budget.
    pub async fn save_settings(
        &self,
        org: &Org,
        expected_version: i64,
        rules: &Rules,
        author: &str,
    ) -> Result<i64> {
        let previous = self
            .stored_toml(org.id, expected_version)
            .await?
            .unwrap_or_default();
        let mut tx = self.begin().await?;
        let advance = "UPDATE organizations SET settings_version = settings_version + 1 WHERE id = ? AND settings_version = ?";
        if sql!(advance, org.id, expected_version)
            .rows_affected(&mut tx)
            .await?
            == 0
        {
            return Err(StoreError::InvalidInput(
                "someone else saved the settings in the meantime; review their version, then save again"
                    .to_owned(),
            ));
        }
        let insert = "INSERT INTO settings_versions (org_id, version, toml, paused, author, created_at) VALUES (?, ?, ?, ?, ?, ?)";
        let settings = rules.settings();
        sql!(
            insert,
            org.id,
            expected_version + 1,
            settings.to_stored(&previous),
            settings.paused,
            author,
            tx.now
        )
        .run(&mut tx)
        .await?;
        // The time zone and `individual_figures` both affect each change's item in the API.
        let earlier: Settings = toml::from_str(&previous).unwrap_or_default();
        if earlier.time_zone != settings.time_zone
            || earlier.individual_figures != settings.individual_figures
        {
            tx.touch_all_changes(org.id).await?;
        }
        tx.wake_waiting(org.tenant(), WaitReason::GRADING).await?;
        tx.commit().await?;
        Ok(expected_version + 1)
    }

    /// Returns the saved versions, newest first, starting at version `from`.
    pub async fn settings_history(
        &self,
        org: OrgId,
        from: Option<u32>,
        limit: usize,
    ) -> Result<Vec<SettingsVersion>> {
        let select = sql!("SELECT * FROM settings_versions WHERE org_id = ?", org)
            .when(from, "AND version <= ?");
        select
            .then(sql!("ORDER BY version DESC LIMIT ?", limit))
            .all(self)
            .await
    }

    pub async fn was_paused(&self, org: &Org, at: Time) -> Result<bool> {
        if org.settings_version == 0 {
            return Ok(false);
        }
        let latest = "SELECT paused FROM settings_versions WHERE org_id = ? AND created_at <= ? ORDER BY version DESC LIMIT 1";
        Ok(sql!(latest, org.id, at).value(self).await? == Some(true))
    }
}
