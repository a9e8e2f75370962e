//! The worker loop: claims a job, runs it while renewing its lease, and releases it.
//!
//! A job never sleeps in a worker. If it must wait, it goes back into the queue with a later time.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_util::FutureExt;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use super::error::{JobError, MAX_CRASHES};
use super::job::{Job, JobResult};
use super::{
    audit, backfill, commit, housekeeping, imported, installation, merge_group, overlap, profile,
    pull_request, push, recovery, redelivery, rerun, sweep,
};
use crate::app::{Context, JobPayload};
use crate::clock::{MINUTE, Time};
use crate::github::GitHubError;
use crate::model::OrgState;
use crate::store::{Claim, JobDisposition, Lane, Lease, Store, StoreError, Tenant, retry_db_write};

const POLL_INTERVAL: Duration = Duration::from_millis(400);
/// Less than the 30 seconds that Kubernetes waits before it kills a pod.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(25);

/// Runs jobs until `stop`. Running jobs then get a grace period, and the rest are released.
pub async fn run_worker(context: Arc<Context>, stop: CancellationToken) {
    let max_jobs = context.config.workers;
    // One slot is reserved for live pull requests, because a model call takes a while.
    let max_background_jobs = (max_jobs - 1).max(1);
    let abort = CancellationToken::new();
    let mut running = JoinSet::new();
    let mut background_jobs = 0;
    let mut last_tenant = Tenant::SERVER;
    let mut last_clock_check = Time::default();
    let mut is_outage_logged = false;
    while !stop.is_cancelled() {
        check_clock(&context.store, &mut last_clock_check).await;
        if running.len() < max_jobs {
            let lanes: &[Lane] = if background_jobs < max_background_jobs {
                &[Lane::Live, Lane::Background]
            } else {
                &[Lane::Live]
            };
            let claimed = context.store.claim(last_tenant, lanes).await;
            if let Err(error) = &claimed
                && !is_outage_logged
            {
                tracing::error!("failed to claim a job: {error}");
            }
            is_outage_logged = claimed.is_err();
            if let Ok(Some(claim)) = claimed {
                last_tenant = claim.tenant;
                background_jobs += usize::from(claim.lane() == Lane::Background);
                let span = tracing::info_span!("job", key = claim.key, delivery = claim.delivery);
                running
                    .spawn(run_claimed_job(context.clone(), claim, abort.clone()).instrument(span));
                continue;
            }
        }
        tokio::select! {
            Some(lane) = running.join_next() => background_jobs -= usize::from(matches!(lane, Ok(Lane::Background))),
            () = context.wake.notified(), if running.len() < max_jobs => {}
            () = tokio::time::sleep(POLL_INTERVAL) => {}
            () = stop.cancelled() => {}
        }
    }
    let grace_timer =
        tokio::spawn(tokio::time::sleep(SHUTDOWN_GRACE).map(move |()| abort.cancel()));
    while running.join_next().await.is_some() {}
    grace_timer.abort();
}

/// Reschedules jobs about once a minute, and as soon as the clock jumps in either direction.
async fn check_clock(store: &Store, last_check: &mut Time) {
    let now = store.now();
    if (*last_check..*last_check + MINUTE).contains(&now) {
        return;
    }
    *last_check = now;
    match store.reschedule_after_clock_change().await {
        Ok(0) => {}
        Ok(jobs) => tracing::warn!(jobs, "rescheduled jobs that were due too far in the future"),
        Err(error) => tracing::debug!("failed to check the job schedule: {error}"),
    }
}

/// Runs and releases one job. Returns its lane, so that the loop can free the slot.
async fn run_claimed_job(context: Arc<Context>, claim: Claim, abort: CancellationToken) -> Lane {
    let started = Instant::now();
    let store = &context.store;
    let payload = serde_json::from_str::<JobPayload>(&claim.task).ok();
    let kind = payload.as_ref().map_or("unknown", JobPayload::kind);
    let job = Job {
        context: &context,
        claim: &claim,
    };
    let panicked = |_| {
        Err(JobError::Fatal(
            "the job crashed; see the server's log for details".to_owned(),
        ))
    };
    let result = tokio::select! {
        result = AssertUnwindSafe(Box::pin(dispatch(&job, payload))).catch_unwind() => result.unwrap_or_else(panicked),
        () = renew_until_lost(store, claim.lease) => Err(JobError::LeaseLost),
        () = abort.cancelled() => Ok(JobDisposition::Continue(store.now(), None)),
    };
    let disposition = result.unwrap_or_else(|error| error.into_disposition(&claim, store.now()));

    let outcome = match disposition {
        JobDisposition::Done | JobDisposition::Continue(..) => "done",
        JobDisposition::Retry(..) => "retried",
        JobDisposition::Defer(..) => "deferred",
        JobDisposition::Wait(..) => "waiting",
        JobDisposition::Fail(_) => "failed",
    };
    if let Some(cause) = disposition.cause() {
        tracing::warn!(outcome, attempts = claim.attempts, "{cause}");
    }
    let metrics = &context.metrics;
    metrics
        .jobs
        .get_or_create(&[("kind", kind), ("outcome", outcome)])
        .inc();
    metrics
        .job_seconds
        .get_or_create(&[("kind", kind)])
        .observe(started.elapsed().as_secs_f64());
    if let Err(error) = retry_db_write(|| store.release(&claim, &disposition)).await {
        tracing::warn!("failed to release the job: {error}");
    }
    claim.lane()
}

async fn renew_until_lost(store: &Store, lease: Lease) {
    loop {
        tokio::time::sleep(Lease::LENGTH / 3).await;
        if let Err(StoreError::LeaseLost) = store.renew(lease).await {
            return;
        }
    }
}

async fn dispatch(job: &Job<'_>, payload: Option<JobPayload>) -> JobResult {
    // During a rolling upgrade, a newer process may be able to run it.
    let payload = payload.ok_or_else(|| {
        JobError::transient("unknown job kind; a newer version of Tonnage may have queued it")
    })?;
    // A pull request gets one more run, which only reports the failure on its check run.
    let extra_runs = i64::from(matches!(payload, JobPayload::PullRequest { .. }));
    if job.claim.crashes > MAX_CRASHES + extra_runs {
        return Err(JobError::crashed_repeatedly());
    }
    if let Some(installation) = payload.installation() {
        let org = job.store().org_by_installation(installation).await?;
        match org.map(|org| org.state) {
            Some(OrgState::Uninstalled) => return Err(JobError::Obsolete),
            Some(OrgState::Suspended) => return Err(GitHubError::Suspended.into()),
            Some(OrgState::Active) | None => {}
        }
    }
    match payload {
        JobPayload::PullRequest { repo, number } => pull_request::run(job, repo, number).await,
        JobPayload::Overlap { repo, number } => overlap::run(job, repo, number).await,
        JobPayload::Rerun { repo, head } => rerun::run(job, repo, head).await,
        JobPayload::MergeGroup { repo, head } => merge_group::run(job, repo, head).await,
        JobPayload::Push { repo, push } => push::run(job, repo, push).await,
        JobPayload::Commit { repo, sha, check } => commit::run(job, repo, sha, check).await,
        JobPayload::Audit { repo } => audit::run(job, repo).await,
        JobPayload::Backfill { repo } => backfill::run(job, repo).await,
        JobPayload::Imported { repo, sha } => imported::run(job, repo, sha).await,
        JobPayload::Installation { installation } => installation::run(job, installation).await,
        JobPayload::Sweep { installation } => sweep::run(job, installation).await,
        JobPayload::Profile {
            installation,
            account,
            login,
        } => profile::run(job, installation, account, &login).await,
        JobPayload::TeamSync { installation } => super::teams::run(job, installation).await,
        JobPayload::Recovery => recovery::run(job).await,
        JobPayload::Redeliver(redeliveries) => redelivery::run(job, redeliveries).await,
        JobPayload::Housekeeping => housekeeping::run(job).await,
    }
}
