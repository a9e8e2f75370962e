//! Keeps the stored organizations in sync with the App's installations on GitHub.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use super::{Context, JobPayload, deliveries};
use crate::clock::HOUR;
use crate::github::{App, GitHubError, Optional, Priority, StoredCredentials};
use crate::model::{Installation, Org, OrgState};
use crate::store::{Effect, GitHubAccount, NewJob, StoreError};

const SWEEP_INTERVAL: Duration = HOUR;

#[derive(Debug, thiserror::Error)]
pub enum SyncError {
    #[error(transparent)]
    GitHub(#[from] GitHubError),
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl Context {
    /// Updates each installation's state from GitHub's list, which is right even if webhooks were
    /// lost or arrived out of order, and queues the sweeps that are due.
    pub async fn sync_installations(&self, app: &Arc<App>) -> Result<(), SyncError> {
        let orgs = self.store.orgs().await?;
        let listed = app.installations().await?;
        let mut sweeps = Vec::new();
        for installation in &listed {
            let org = orgs
                .iter()
                .find(|org| org.installation_id == Some(installation.id));
            sweeps.extend(self.sync_installation(installation, org).await?);
        }
        let installed = orgs
            .iter()
            .filter(|org| org.state != OrgState::Uninstalled)
            .filter_map(|org| org.installation_id);
        let listed_ids: HashSet<_> = listed.iter().map(|installation| installation.id).collect();
        // Pages can shift during the listing, so an unlisted installation is checked individually.
        for id in installed.filter(|id| !listed_ids.contains(id)) {
            let client = app.installation(id, Priority::Live);
            if let Err(GitHubError::Uninstalled) = client.installed_repositories().await {
                self.store
                    .apply(Effect::State(id, OrgState::Uninstalled))
                    .await?;
            }
        }
        self.store.enqueue(sweeps).await?;
        self.wake.notify_one();
        Ok(())
    }

    /// Returns a sweep job if one is due.
    async fn sync_installation(
        &self,
        installation: &Installation,
        org: Option<&Org>,
    ) -> Result<Option<NewJob>, StoreError> {
        let id = installation.id;
        let account = installation
            .account
            .as_ref()
            .and_then(|account| deliveries::to_account(account, id));
        let Some(account) =
            account.filter(|account| self.config.allowed_orgs.allows(&account.login))
        else {
            return Ok(None);
        };
        let now = self.store.now();
        let swept_at = org.and_then(|org| org.swept_at?.unless_future(now));
        // The first sweep starts at the installation time, so store the time that GitHub reports.
        if swept_at.is_none() || org.is_none_or(|org| org.name != account.login) {
            let account = GitHubAccount {
                installed_at: installation.created_at,
                ..account
            };
            self.store.apply(Effect::Seen(account, None)).await?;
        }
        let state = if installation.is_suspended {
            OrgState::Suspended
        } else {
            OrgState::Active
        };
        if org.is_none_or(|org| org.state != state) {
            self.store.apply(Effect::State(id, state)).await?;
        }
        let is_due =
            state == OrgState::Active && swept_at.is_none_or(|at| at + SWEEP_INTERVAL < now);
        Ok(is_due.then(|| JobPayload::Sweep { installation: id }.background()))
    }

    /// Sends GitHub the webhook secret that this server generated. GitHub accepts it only once the
    /// App's webhooks are on.
    pub async fn send_webhook_secret(&self, app: &Arc<App>) -> Result<(), SyncError> {
        let stored: Option<StoredCredentials> = self.store.app_credentials().await?;
        let needs_sending = |stored: &StoredCredentials| {
            stored.is_secret_unsent && stored.id == app.credentials.app_id
        };
        if let Some(stored) = stored.filter(needs_sending)
            && app.send_webhook_secret().await.optional()?.is_some()
        {
            self.store
                .save_app_credentials(&StoredCredentials {
                    is_secret_unsent: false,
                    ..stored
                })
                .await?;
        }
        Ok(())
    }
}
