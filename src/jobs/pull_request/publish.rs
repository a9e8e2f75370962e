//! Posts one check run for each head of a pull request, and at most one comment.
//!
//! A row is stored before the first write. A row without a GitHub id means that the write may have
//! succeeded although its response was lost, so GitHub is searched before anything is created
//! again.

use super::audit;
use super::check_run::Content;
use crate::app::RepoContext;
use crate::crypto;
use crate::github::{CheckRun, Client, Optional};
use crate::jobs::error::JobError;
use crate::jobs::job::Job;
use crate::model::{ChangeId, CheckRunId, CommentId, OutcomeKind, PullRequest};
use crate::scoring::Outcome;
use crate::store::{JobFlags, Post, PostTarget};

pub struct Publication<'a> {
    pub job: &'a Job<'a>,
    pub client: &'a Client,
    pub repo_ctx: &'a RepoContext,
    pub pull: &'a PullRequest,
    pub id: ChangeId,
    pub outcome: &'a Outcome,
}

impl Publication<'_> {
    /// Posts the check run and the comment. A job for an event creates or updates them, a rescore
    /// or an adjustment only updates existing ones, and a backfill posts nothing.
    pub async fn post(&self) -> Result<(), JobError> {
        if !self
            .job
            .claim
            .flags
            .intersects(JobFlags::EVENT | JobFlags::RESCORE | JobFlags::REPOST)
        {
            return Ok(());
        }
        let content = Content::load(
            self.job.context,
            self.repo_ctx,
            self.pull,
            self.id,
            self.outcome,
        )
        .await?;
        self.post_check_run_with_audit(&content).await?;
        if !self.repo_ctx.settings().post_comment {
            return Ok(());
        }
        match self.post_comment(content.comment()).await {
            // The conversation is locked or full, or the App may not comment.
            Err(JobError::Fatal(cause) | JobError::Blocked(_, cause)) => {
                tracing::warn!("no comment was posted: {cause}")
            }
            other => other?,
        }
        Ok(())
    }

    /// The score is posted first, so that a slow or failing audit does not delay it.
    async fn post_check_run_with_audit(&self, content: &Content<'_>) -> Result<(), JobError> {
        if !audit::is_needed(self.outcome) {
            return self.post_check_run(content.check_run("")).await;
        }
        if let Some(section) = audit::stored_section(self.job.store(), self.id, self.pull).await? {
            return self.post_check_run(content.check_run(&section)).await;
        }
        self.post_check_run(content.check_run("")).await?;
        if !self.job.has_any(JobFlags::EVENT) {
            return Ok(());
        }
        let repo = self.repo_ctx.name();
        let section = audit::new_section(self.job.store(), self.client, repo, self.id, self.pull);
        self.post_check_run(content.check_run(&section.await?))
            .await
    }

    async fn save(&self, target: PostTarget<'_>, post: &Post) -> Result<(), JobError> {
        let store = self.job.store();
        Ok(store
            .save_post(self.job.claim.lease, self.id, target, post)
            .await?)
    }

    async fn post_check_run(&self, mut run: CheckRun) -> Result<(), JobError> {
        let client = self.client;
        let repo = self.repo_ctx.name();
        let head = &self.pull.head.sha;
        let is_rerun = self.job.has_any(JobFlags::RERUN);
        let target = PostTarget::CheckRun(head);
        let stored = self.job.store().find_post(self.id, target).await?;
        let digest = Some(crypto::sha256_hex(run.body().to_string()));
        let is_current = stored.as_ref().is_some_and(|post| post.digest == digest);
        if (is_current && !is_rerun) || (stored.is_none() && !self.job.has_any(JobFlags::EVENT)) {
            return Ok(());
        }
        let existing = match stored.as_ref().map(|post| post.github_id) {
            Some(Some(id)) => Some(CheckRunId(id)),
            None if !is_rerun => None,
            _ => client
                .find_check_run(repo, head, run.external_id)
                .await
                .optional()?
                .flatten(),
        };
        // An update appends its annotations to the existing ones, so they are sent at most once.
        let was_annotated = existing.is_some() && stored.is_none_or(|post| post.is_annotated);
        let mut post = Post {
            github_id: existing.map(i64::from),
            digest: None,
            is_annotated: was_annotated || !run.annotations.is_empty(),
        };
        self.save(target, &post).await?;
        let withheld_annotations = if was_annotated {
            std::mem::take(&mut run.annotations)
        } else {
            Vec::new()
        };
        // GitHub deletes old check runs, so the update may find nothing. A new one is then created.
        let updated = match existing {
            Some(id) => client.update_check_run(repo, id, &run).await.optional()?,
            None => None,
        };
        if updated.is_none() {
            if post.github_id.take().is_some() {
                self.save(target, &post).await?;
            }
            run.annotations.extend(withheld_annotations);
            post.github_id = Some(client.create_check_run(repo, head, &run).await?.into());
        }
        self.save(target, &Post { digest, ..post }).await
    }

    async fn post_comment(&self, text: String) -> Result<(), JobError> {
        let client = self.client;
        let repo = self.repo_ctx.name();
        let number = self.pull.number;
        let stored = self
            .job
            .store()
            .find_post(self.id, PostTarget::Comment)
            .await?;
        let may_create =
            self.outcome.kind() == OutcomeKind::Scored && self.job.has_any(JobFlags::EVENT);
        let digest = Some(crypto::sha256_hex(&text));
        if stored
            .as_ref()
            .map_or(!may_create, |post| post.digest == digest)
        {
            return Ok(());
        }
        let mut id = stored.and_then(|post| post.github_id).map(CommentId);
        self.save(PostTarget::Comment, &Post::default()).await?;
        if id.is_none() {
            id = client.find_comment(repo, number).await?;
        }
        if let Some(found) = id {
            id = client
                .update_comment(repo, found, &text)
                .await
                .optional()?
                .and(id);
        }
        if id.is_none() && may_create {
            id = Some(client.create_comment(repo, number, &text).await?);
        }
        self.save(
            PostTarget::Comment,
            &Post {
                github_id: id.map(i64::from),
                digest,
                is_annotated: false,
            },
        )
        .await
    }
}
