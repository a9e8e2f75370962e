//! Posts a passing check run on a merge group, because a merge queue waits for every required
//! check.

use super::job::{Job, JobResult};
use crate::app::RepoRef;
use crate::github::{CheckRun, Conclusion, ExternalId, Optional};
use crate::model::Sha;
use crate::store::JobDisposition;

pub async fn run(job: &Job<'_>, repo_ref: RepoRef, head: Sha) -> JobResult {
    let client = job.client(repo_ref.installation).await?;
    let repo = &repo_ref.name;
    let run = CheckRun {
        external_id: ExternalId::MergeGroup,
        conclusion: Conclusion::Success,
        title: "Each pull request is scored separately".to_owned(),
        summary: "A merge group gets no score of its own. This check never blocks a merge."
            .to_owned(),
        details_url: job.context.config.public_url(),
        annotations: Vec::new(),
    };
    let existing = client.find_check_run(repo, &head, run.external_id).await;
    match existing.optional()?.flatten() {
        Some(id) => client.update_check_run(repo, id, &run).await?,
        None => _ = client.create_check_run(repo, &head, &run).await?,
    }
    Ok(JobDisposition::Done)
}
