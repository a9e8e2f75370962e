//! Inspecting and retrying an organization's jobs.

use crate::app::JobPayload;
use crate::app::Services;
use crate::app::access::AdminAccess;
use crate::model::JobId;
use crate::store::{JobState, JobSummary, Result};

pub struct QueueStatus {
    pub queued: i64,
    /// Jobs that are blocked until someone fixes a model key, a budget or a GitHub permission.
    pub waiting: i64,
    pub failed: i64,
    pub jobs_with_errors: Vec<DescribedJob>,
}

pub struct DescribedJob {
    pub description: String,
    pub job: JobSummary,
}

pub async fn status(admin: &AdminAccess) -> Result<QueueStatus> {
    let tenant = admin.org().tenant();
    let depths = admin.store().queue_depth(Some(tenant)).await?;
    let count = |state| {
        let depth = depths.iter().find(|depth| depth.state == state);
        depth.map_or(0, |depth| depth.jobs)
    };
    let jobs = admin.store().jobs_with_errors(tenant).await?;
    Ok(QueueStatus {
        queued: count(JobState::Queued),
        waiting: count(JobState::Waiting),
        failed: count(JobState::Failed),
        jobs_with_errors: jobs.into_iter().map(describe).collect(),
    })
}

fn describe(job: JobSummary) -> DescribedJob {
    let description = match serde_json::from_str::<JobPayload>(&job.task) {
        Ok(payload) => payload.describe(),
        Err(_) => "a job from a newer version of Tonnage".to_owned(),
    };
    DescribedJob { description, job }
}

/// Retries one job, or all that have an error. Returns how many were queued.
pub async fn retry(services: &Services, admin: &AdminAccess, job: Option<JobId>) -> Result<u64> {
    let retried = admin.store().retry_jobs(admin.org().tenant(), job).await?;
    services.context().wake.notify_one();
    Ok(retried)
}

/// Returns the problem that the last periodic check of the App's webhooks found.
pub async fn webhook_problem(services: &Services, _admin: &AdminAccess) -> Result<Option<String>> {
    services.context().last_webhook_problem().await
}
