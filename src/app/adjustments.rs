//! An admin excludes a change, credits it to someone else or sets its score, always with a reason.

use super::access::AdminAccess;
use super::job_payload::{JobPayload, RepoRef};
use super::people;
use crate::model::{AdjustmentAction, ChangeId, ChangeState, Note, OrgState};
use crate::store::{AdjustedState, JobFlags, Lane, NewAdjustment, Result, StoreError};

pub const MAX_SCORE: u8 = 100;

#[derive(Debug, Clone)]
pub enum AdjustmentRequest {
    Exclude,
    Credit {
        username: String,
    },
    /// Sets the score, and also removes an exclusion.
    Score(u8),
    /// Removes every adjustment of the change.
    Undo,
}

fn invalid<T>(message: impl Into<String>) -> Result<T> {
    Err(StoreError::InvalidInput(message.into()))
}

/// Applies an adjustment. An invalid one returns [`StoreError::InvalidInput`] and changes nothing.
pub async fn adjust(
    admin: &AdminAccess,
    id: ChangeId,
    request: &AdjustmentRequest,
    reason: &Note,
) -> Result<()> {
    let org = admin.org();
    let not_found = || {
        let message = format!(
            "{} has no change with the id {id}; use the id from the API or from the address of its page, not the pull request's number",
            org.slug
        );
        StoreError::InvalidInput(message)
    };
    let change = admin.scope().change(id).await?.ok_or_else(not_found)?;
    let repos = admin.scope().repositories().await?;
    let mut tx = admin.store().begin().await?;
    let (repo, before) = tx
        .lock_for_adjustment(org.id, id)
        .await?
        .ok_or_else(not_found)?;
    let mut state = before;
    let action = match request {
        AdjustmentRequest::Undo if before == AdjustedState::default() => {
            return invalid("this change has no adjustment to undo");
        }
        AdjustmentRequest::Undo => {
            state = AdjustedState::default();
            AdjustmentAction::Undo
        }
        _ if !change.is_scored() => {
            return invalid(format!(
                "only a scored change can be adjusted, and this one is {}",
                change.outcome
            ));
        }
        AdjustmentRequest::Exclude => {
            state.is_excluded = true;
            AdjustmentAction::Exclude
        }
        AdjustmentRequest::Score(score) if *score > MAX_SCORE => {
            return invalid(format!(
                "invalid score: expected a whole number from 0 to {MAX_SCORE}"
            ));
        }
        AdjustmentRequest::Score(_) if change.state != ChangeState::Merged => {
            return invalid("a preview changes with every push; set its score once it is merged");
        }
        AdjustmentRequest::Score(score) => {
            state.is_excluded = false;
            state.adjusted_score = Some((*score).into());
            AdjustmentAction::Score
        }
        AdjustmentRequest::Credit { username } => {
            let identity = people::find_identity(&mut tx, org, username).await?;
            if identity.key.is_erased() {
                return invalid(format!(
                    "{username:?} was erased, so nothing can be credited to them"
                ));
            }
            state.credited_to = Some(identity.id);
            AdjustmentAction::Credit
        }
    };
    tx.save_adjustment(&NewAdjustment {
        change: id,
        action,
        state,
        reason,
        author: admin.principal().name(),
    })
    .await?;
    people::recredit(&mut tx, org.id, &[id]).await?;
    tx.request_net_lines(repo).await?;

    let repo = repos
        .iter()
        .find(|stored| stored.id == repo && stored.is_active);
    let repo = repo.and_then(|repo| RepoRef::new(org, repo));
    if let Some((repo, number)) = repo
        .zip(change.number)
        .filter(|_| org.state == OrgState::Active)
    {
        let payload = JobPayload::PullRequest { repo, number };
        tx.enqueue([payload.job(Lane::Live, JobFlags::REPOST)])
            .await?;
    }
    tx.commit().await
}
