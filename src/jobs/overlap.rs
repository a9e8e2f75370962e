//! Pull requests that hold each other's commits.
//!
//! When a branch merges with another pull request's commits in it, GitHub marks both as merged, in
//! the same moment, and shows those commits in both diffs. So merges that come together are
//! compared, and one that lies within another is withdrawn.

use std::time::Duration;

use super::installation::Home;
use super::setback::Setback;
use super::task::{RepoRef, Task};
use super::{Flow, Job};
use crate::github::Optional;
use crate::ids::PullNumber;
use crate::store::{NewJob, Outcome, OutcomeKind, Reference, Release, Tx, Work};

const TOGETHER: Duration = Duration::from_secs(5);
/// Lets the looks that a merge queue's group calls for fold into one for each pull request.
const WAIT: Duration = Duration::from_secs(15);

/// For a branch that is merged into two that count, as a hotfix is.
pub fn repeats(twin: PullNumber) -> Outcome {
    Outcome::Unscored(
        OutcomeKind::Skipped,
        format!("The same commits were counted in pull request {twin}."),
    )
}

/// A look at this merge and at each that came with it, if any did.
pub async fn looks(tx: &mut Tx, home: &Home, work: &Work) -> Result<Vec<NewJob>, Setback> {
    let together = tx
        .pull_requests_merged(&home.repo, work.merged_at.unwrap_or_default(), TOGETHER)
        .await?;
    let mut numbers = Vec::from_iter(
        together
            .into_iter()
            .map(|(number, _)| number)
            .filter(|number| Some(*number) != work.number),
    );
    numbers.extend(work.number.filter(|_| !numbers.is_empty()));
    let look = |number| NewJob {
        delay: WAIT,
        ..Task::Overlap {
            repo: home.at.clone(),
            number,
        }
        .background()
    };
    Ok(numbers.into_iter().map(look).collect())
}

pub async fn run(job: &Job<'_>, at: RepoRef, number: PullNumber) -> Flow {
    let home = job.stored_home(&at).await?.ok_or(Setback::Gone)?;
    let (client, name) = (job.client(at.installation).await?, &home.at.name);
    let pull = client.pull_request(name, number).await?;
    let commits = client
        .compare(name, &pull.base.sha, &pull.head.sha)
        .await
        .optional()?
        .unwrap_or_default();
    let mut tx = job.context.store.begin_under(job.claim.lease).await?;
    let why = format!("Its commits landed within pull request {number}, which is counted instead.");
    for (other, head) in tx
        .pull_requests_merged(&home.repo, pull.merged_at.unwrap_or_default(), TOGETHER)
        .await?
    {
        if head != pull.head.sha && commits.iter().any(|commit| commit.sha == head) {
            tx.withdraw(home.repo.id, &Reference::PullRequest(other), &why)
                .await?;
        }
    }
    tx.commit().await?;
    Ok(Release::Done)
}
