//! Asks GitHub to send failed webhook deliveries again, which it never does by itself.
//!
//! The periodic recovery job finds the failed deliveries and queues them as one `Redeliver` job.
//! GitHub asks for a second between writes, so that job makes one request per run and reschedules
//! itself with the rest, without occupying a worker in between. The log counts as checked only when
//! the whole list is done, so the next round finds whatever an unfinished job had left.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use super::sweep::LOOKBACK_MARGIN;
use crate::app::{Context, JobPayload, Redeliveries, SyncError};
use crate::clock::{DAY, Time};
use crate::github::{App, GitHubError};
use crate::jobs::job::{Job, JobResult};
use crate::model::DeliveryAttempt;
use crate::store::JobDisposition;

/// How long GitHub keeps a delivery.
const LOG_RETENTION: Duration = DAY.saturating_mul(3);
/// A delivery that keeps failing is given up after this many attempts.
const MAX_DELIVERY_ATTEMPTS: usize = 5;
/// GitHub asks for this pause between write requests.
const WRITE_INTERVAL: Duration = Duration::from_secs(1);
/// Small enough that a round of redeliveries ends before the next one starts, 15 minutes later.
const MAX_PER_ROUND: usize = 600;
/// GitHub waits up to 10 s for our response, and only then logs the outcome.
const OUTCOME_DELAY: Duration = Duration::from_secs(15);

/// Queues the deliveries that have failed since the last check.
pub(super) async fn schedule(context: &Context, app: &Arc<App>) -> Result<(), SyncError> {
    let store = &context.store;
    let now = store.now();
    let oldest = now - LOG_RETENTION;
    let since = store
        .deliveries_checked_at()
        .await?
        .and_then(|at| at.unless_future(now))
        .map_or(oldest, |at| (at - LOOKBACK_MARGIN).max(oldest));
    let attempts = app.deliveries(since).await?;
    let mut redeliveries = Redeliveries {
        remaining: Vec::new(),
        covers_until: now,
    };
    for attempt in undelivered(&attempts, since) {
        if store.has_delivery(&attempt.guid).await? {
            continue;
        }
        if redeliveries.remaining.len() == MAX_PER_ROUND {
            redeliveries.covers_until = attempt.delivered_at;
            break;
        }
        redeliveries.remaining.push(attempt.id);
    }
    if redeliveries.remaining.is_empty() {
        return Ok(store.mark_deliveries_checked(now).await?);
    }
    redeliveries.remaining.reverse();
    Ok(store
        .enqueue([JobPayload::Redeliver(redeliveries).live()])
        .await?)
}

/// Returns one attempt for each event that never arrived and is still worth retrying, oldest first.
fn undelivered(newest_first: &[DeliveryAttempt], since: Time) -> Vec<&DeliveryAttempt> {
    let mut by_event = HashMap::<&str, Vec<&DeliveryAttempt>>::new();
    for attempt in newest_first {
        by_event.entry(&attempt.guid).or_default().push(attempt);
    }
    newest_first
        .iter()
        .rev()
        .filter(|attempt| attempt.delivered_at >= since)
        .filter(|attempt| {
            by_event.remove(&*attempt.guid).is_some_and(|attempts| {
                attempts.len() < MAX_DELIVERY_ATTEMPTS
                    && !attempts.iter().any(|attempt| attempt.succeeded())
            })
        })
        .collect()
}

pub(in crate::jobs) async fn run(job: &Job<'_>, mut redeliveries: Redeliveries) -> JobResult {
    let store = &job.context.store;
    let Some(app) = job.context.app().await? else {
        return Ok(JobDisposition::Done);
    };
    let Some(delivery) = redeliveries.remaining.pop() else {
        store
            .mark_deliveries_checked(redeliveries.covers_until)
            .await?;
        // If the redeliveries arrived, this clears the warning that deliveries are failing.
        job.context.record_webhook_health(&app).await?;
        return Ok(JobDisposition::Done);
    };
    match app.redeliver(delivery).await {
        // GitHub refuses a delivery that has left its log since it was listed.
        Ok(()) | Err(GitHubError::Permanent(_) | GitHubError::NotFound(_)) => {}
        Err(error) => return Err(error.into()),
    }
    let delay = if redeliveries.remaining.is_empty() {
        OUTCOME_DELAY
    } else {
        WRITE_INTERVAL
    };
    let rest = JobPayload::Redeliver(redeliveries).json();
    Ok(JobDisposition::Continue(store.now() + delay, Some(rest)))
}
