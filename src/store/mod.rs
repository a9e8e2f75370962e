//! All SQL, written once for SQLite and PostgreSQL.
//!
//! No transaction is held across a network call. Reports go through a [`Scope`], which puts the
//! organization into every query.

mod adjustments;
mod audits;
mod backfills;
mod backup;
mod changes;
mod contributors;
mod copy;
mod credits;
mod db;
mod deliveries;
mod erase;
mod erased_names;
mod feed;
mod flags;
mod forecast;
mod grades;
mod health;
mod housekeeping;
mod imports;
mod migrate;
mod net_lines;
mod organizations;
mod overlaps;
mod people;
mod person_erasure;
mod person_export;
mod posts;
mod queue;
mod recording;
mod repeats;
mod reports;
mod repositories;
mod rescores;
mod secrets;
mod server_state;
mod sessions;
mod settings;
mod spend;
mod sql;
mod stored_score;
mod team_sync;
mod teams;
mod tokens;
mod work_details;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use backon::{ConstantBuilder, Retryable};
use parking_lot::Mutex;

use crate::clock::{Clock, Time};
use crate::config::StorageConfig;
use crate::crypto::Vault;
use crate::model::{IndividualFigures, OrgId, RepoId};
pub use adjustments::{AdjustedState, NewAdjustment};
pub use backfills::{Backfill, BackfillPhase};
pub use backup::{automatic_backups, back_up};
pub use changes::{RescoreSelection, StoredChange};
pub use copy::{CopiedTable, copy_to_postgres};
pub use credits::{Credit, IdentityWithPerson, Participant, ParticipantRole};
use db::{Db, Transaction};
pub use deliveries::{Delivery, Effect, Inbox, Receipt};
pub use erase::Erasure;
pub use erased_names::ERASED_TEXT;
use erased_names::ErasedNames;
pub use forecast::GradeGroup;
pub use grades::GradeCache;
pub use health::{Health, check_health};
pub use imports::ImportedChange;
pub use net_lines::{LedgerRow, NetLineColumns};
pub use organizations::GitHubAccount;
pub use people::{BotOverride, IdentityRow, JoinReason, NameUsage, PeopleData, ResolvedIdentity};
pub use person_export::PersonExport;
pub use posts::{Post, PostTarget};
pub use queue::{
    Claim, JobDisposition, JobFlags, JobState, JobSummary, Lane, Lease, NewJob, Tenant, WaitReason,
};
pub use repeats::RepeatRow;
pub use reports::*;
pub use repositories::GitHubRepo;
pub use rescores::{RescoreRecord, RescoreTotals};
pub use server_state::ServerStateKey;
pub use sessions::{LinkKind, Session, SessionOwner, SignedIn};
pub use settings::{SettingsVersion, VersionedSettings};
pub use spend::{MonthlySpend, SpendSubject};
pub use team_sync::{IgnoredTeam, TeamSync};
pub use tokens::{NewToken, Token, TokenCreator};
pub use work_details::UnclassifiedChange;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("database error: {0}")]
    Database(#[from] sqlx::Error),
    #[error("cannot read a stored value: {0}")]
    Unreadable(String),
    #[error("another worker has taken over this job")]
    LeaseLost,
    #[error("internal error: {0}")]
    TaskFailed(#[from] tokio::task::JoinError),
    /// The request is invalid. The message says how to fix it.
    #[error("{0}")]
    InvalidInput(String),
    /// The request is for figures about a person that the caller may not see.
    #[error("{0}")]
    Hidden(Hidden),
}

impl From<serde_json::Error> for StoreError {
    fn from(error: serde_json::Error) -> Self {
        Self::Unreadable(error.to_string())
    }
}

pub type Result<T> = std::result::Result<T, StoreError>;

#[derive(Clone)]
pub struct Store {
    db: Db,
    vault: Arc<Vault>,
    clock: Clock,
    max_individual_figures: IndividualFigures,
    /// A cache of each organization's current settings, with their patterns compiled.
    settings_cache: Arc<Mutex<HashMap<OrgId, VersionedSettings>>>,
}

/// A database transaction.
pub struct Tx {
    inner: Transaction,
    now: Time,
    vault: Arc<Vault>,
    /// The repositories for which this transaction has already requested net lines.
    net_line_requests: HashSet<RepoId>,
    /// A cache of erased names, because every stored change is checked against them.
    erased_names: HashMap<OrgId, Arc<ErasedNames>>,
}

impl Store {
    /// Opens and migrates the database, and checks that the secret key is the one it was made with.
    pub async fn open(config: &StorageConfig, clock: Clock) -> anyhow::Result<Self> {
        let db = Db::open(&config.database).await?;
        Ok(Self {
            vault: Arc::new(secrets::unlock(&db, &config.key).await?),
            db,
            clock,
            max_individual_figures: config.max_individual_figures,
            settings_cache: Arc::default(),
        })
    }

    pub fn now(&self) -> Time {
        self.clock.now()
    }

    pub fn clock(&self) -> Clock {
        self.clock.clone()
    }

    /// The operator's ceiling on every organization's `individual_figures`.
    pub fn max_individual_figures(&self) -> IndividualFigures {
        self.max_individual_figures
    }

    pub fn vault(&self) -> &Vault {
        &self.vault
    }

    pub async fn begin(&self) -> Result<Tx> {
        Ok(Tx {
            inner: self.db.begin().await?,
            now: self.now(),
            vault: self.vault.clone(),
            net_line_requests: HashSet::new(),
            erased_names: HashMap::new(),
        })
    }

    /// Describes the database, without any password.
    pub fn describe(&self) -> &str {
        &self.db.description
    }

    pub async fn close(&self) {
        self.db.close().await;
    }
}

impl Tx {
    pub async fn commit(self) -> Result<()> {
        self.inner.commit().await
    }
}

/// Retries a write through a short database outage. Use it where losing the write would cost time
/// or money.
pub async fn retry_db_write<T, F: Future<Output = Result<T>>>(
    write: impl FnMut() -> F,
) -> Result<T> {
    let backoff = ConstantBuilder::new()
        .with_delay(Duration::from_secs(1))
        .with_max_times(3);
    write
        .retry(backoff)
        .when(|error| matches!(error, StoreError::Database(_)))
        .await
}
