//! The periodic job that prunes old rows, probes waiting jobs and updates derived figures.

use std::time::Duration;

use super::job::{Job, JobResult};
use crate::app::{net_lines, work_details};
use crate::clock::MINUTE;
use crate::store::JobDisposition;

const INTERVAL: Duration = MINUTE.saturating_mul(2);
/// Limits how much of the backlog of unclassified changes after an upgrade one run works through,
/// so that the other steps still run at their interval.
const CLASSIFIED_BATCHES_PER_RUN: usize = 100;

pub async fn run(job: &Job<'_>) -> JobResult {
    let store = job.store();
    store.prune().await?;
    store.probe_waiting().await?;
    net_lines::update_all(store).await?;
    for _ in 0..CLASSIFIED_BATCHES_PER_RUN {
        if !work_details::classify_stored_batch(store, &job.context.ai_tools).await? {
            break;
        }
    }
    Ok(JobDisposition::Continue(store.now() + INTERVAL, None))
}
