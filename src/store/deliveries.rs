//! Webhook deliveries, each stored in one transaction with the jobs that it creates.
//!
//! This is a group commit: deliveries that arrive during one commit share the next, so a burst
//! costs only a few disk syncs. No delivery is acknowledged before it is committed.

use std::collections::HashSet;

use tokio::sync::{mpsc, oneshot};

use super::sql::sql;
use super::{GitHubAccount, GitHubRepo, NewJob, Result, Store, Tx};
use crate::model::{AccountId, InstallationId, OrgState};

const MAX_BATCH: usize = 64;
const MAX_PENDING: usize = 4_096;

pub struct Delivery {
    pub guid: String,
    pub jobs: Vec<NewJob>,
    pub effect: Option<Effect>,
}

/// A state change that is committed with its delivery, instead of later by a job.
pub enum Effect {
    Installed(GitHubAccount),
    /// An event named this account, and perhaps a repository. Each is created or updated.
    Seen(GitHubAccount, Option<GitHubRepo>),
    /// The installation was suspended, resumed or removed.
    State(InstallationId, OrgState),
    MemberLeft(InstallationId, AccountId),
}

/// Whether a delivery was stored now, or is a duplicate of one that was stored before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Receipt {
    New,
    Repeated,
}

/// The error is text, because every delivery in a batch gets a copy of it.
type AcceptResult = std::result::Result<Receipt, String>;

/// Stores incoming deliveries in batches.
#[derive(Clone)]
pub struct Inbox {
    store: Store,
    pending: mpsc::Sender<(Delivery, oneshot::Sender<AcceptResult>)>,
}

impl Inbox {
    pub fn start(store: Store) -> Self {
        let (pending, mut receiver) =
            mpsc::channel::<(Delivery, oneshot::Sender<AcceptResult>)>(MAX_PENDING);
        let inbox = Self {
            store: store.clone(),
            pending,
        };
        tokio::spawn(async move {
            let mut batch = Vec::new();
            while receiver.recv_many(&mut batch, MAX_BATCH).await > 0 {
                let (deliveries, callers): (Vec<_>, Vec<_>) = batch.drain(..).unzip();
                let receipts = store
                    .accept(deliveries)
                    .await
                    .map_err(|error| error.to_string());
                for (index, caller) in callers.into_iter().enumerate() {
                    let _ = caller.send(
                        receipts
                            .as_ref()
                            .map(|receipts| receipts[index])
                            .map_err(String::clone),
                    );
                }
            }
        });
        inbox
    }

    pub async fn accept(&self, delivery: Delivery) -> AcceptResult {
        // Deliveries with an effect are rare and take locks, so each gets its own transaction.
        if delivery.effect.is_some() {
            return self
                .store
                .accept(vec![delivery])
                .await
                .map(|receipts| receipts[0])
                .map_err(|error| error.to_string());
        }
        let (caller, result) = oneshot::channel();
        self.pending
            .try_send((delivery, caller))
            .map_err(|_| "too many deliveries are waiting to be stored")?;
        result.await.map_err(|_| "the server is stopping")?
    }
}

impl Store {
    async fn accept(&self, deliveries: Vec<Delivery>) -> Result<Vec<Receipt>> {
        let mut tx = self.begin().await?;
        let mut guids: Vec<&String> = deliveries.iter().map(|delivery| &delivery.guid).collect();
        guids.sort();
        let rows = guids.into_iter().map(|guid| sql!("(?, ?)", guid, tx.now));
        let insert = sql!("INSERT INTO deliveries (guid, received_at) VALUES").join(",", rows);
        let inserted = insert
            .text("ON CONFLICT DO NOTHING RETURNING guid")
            .column::<String>(&mut tx)
            .await?;
        let mut new_guids: HashSet<String> = inserted.into_iter().collect();
        let mut receipts = Vec::new();
        let mut jobs = Vec::new();
        for delivery in deliveries {
            if !new_guids.remove(&delivery.guid) {
                receipts.push(Receipt::Repeated);
                continue;
            }
            receipts.push(Receipt::New);
            if let Some(effect) = delivery.effect {
                tx.apply(effect).await?;
            }
            jobs.extend(delivery.jobs);
        }
        tx.enqueue(jobs).await?;
        tx.commit().await?;
        Ok(receipts)
    }

    pub async fn has_delivery(&self, guid: &str) -> Result<bool> {
        Ok(sql!("SELECT guid FROM deliveries WHERE guid = ?", guid)
            .value::<String>(self)
            .await?
            .is_some())
    }

    pub async fn apply(&self, effect: Effect) -> Result<()> {
        let mut tx = self.begin().await?;
        tx.apply(effect).await?;
        tx.commit().await
    }
}

impl Tx {
    async fn apply(&mut self, effect: Effect) -> Result<()> {
        match effect {
            Effect::Installed(account) => {
                self.upsert_installed_org(&account).await?;
                self.set_org_state(account.installation, OrgState::Active)
                    .await
            }
            Effect::Seen(account, repo) => {
                let org = self.upsert_installed_org(&account).await?;
                match repo {
                    Some(repo) => self.save_repo(org.id, &repo).await.map(drop),
                    None => Ok(()),
                }
            }
            Effect::State(installation, state) => self.set_org_state(installation, state).await,
            Effect::MemberLeft(installation, member) => {
                let disable_tokens = "UPDATE tokens SET minter_has_left = TRUE, checked_at = ?
                    WHERE minter_id = ? AND org_id IN (SELECT id FROM organizations WHERE installation_id = ?)";
                sql!(disable_tokens, self.now, member, installation)
                    .run(&mut *self)
                    .await?;
                sql!("DELETE FROM sessions WHERE account_id = ?", member)
                    .run(self)
                    .await
            }
        }
    }
}
