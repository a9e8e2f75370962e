//! Reports the jobs that are waiting or have failed.

use anyhow::Result;

use super::{Report, Status};
use crate::app::Context;
use crate::store::JobState;
use crate::text::pluralize;

pub async fn check(report: &mut Report, context: &Context) -> Result<()> {
    for (state, cause, count) in context.store.job_causes().await? {
        let status = if state == JobState::Waiting {
            Status::Failed
        } else {
            Status::Warning
        };
        report.add(
            status,
            "Jobs",
            format!(
                "{} {state}: {cause}. The organization's Jobs page can retry them.",
                pluralize(count, "job")
            ),
        )?;
    }
    Ok(())
}
