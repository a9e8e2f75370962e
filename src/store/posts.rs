//! The check runs and comments that were posted to GitHub for each change.

use super::sql::sql;
use super::{Lease, Result, Store};
use crate::model::{ChangeId, PullNumber, RepoId, Sha};

#[derive(Debug, Clone, Copy)]
pub enum PostTarget<'a> {
    CheckRun(&'a Sha),
    Comment,
}

impl<'a> PostTarget<'a> {
    fn key(self) -> &'a str {
        match self {
            Self::CheckRun(head) => &head.0,
            Self::Comment => "comment",
        }
    }
}

/// A check run or a comment. If it has no id, a write was started and may have reached GitHub.
#[derive(Debug, Clone, Default, sqlx::FromRow)]
pub struct Post {
    pub github_id: Option<i64>,
    /// A hash of the content, to skip an update that changes nothing.
    pub digest: Option<String>,
    /// True once annotations have been sent for the check run.
    pub is_annotated: bool,
}

impl Store {
    pub async fn find_post(
        &self,
        change: ChangeId,
        target: PostTarget<'_>,
    ) -> Result<Option<Post>> {
        sql!(
            "SELECT * FROM posts WHERE change_id = ? AND place = ?",
            change,
            target.key()
        )
        .first(self)
        .await
    }

    /// Stores a post. Fails if the lease is lost, so a worker that was presumed dead posts nothing.
    pub async fn save_post(
        &self,
        lease: Lease,
        change: ChangeId,
        target: PostTarget<'_>,
        post: &Post,
    ) -> Result<()> {
        let mut tx = self.begin_fenced(lease).await?;
        let upsert = "INSERT INTO posts (change_id, place, github_id, digest, is_annotated) VALUES (?, ?, ?, ?, ?)
            ON CONFLICT (change_id, place) DO UPDATE
            SET github_id = excluded.github_id, digest = excluded.digest, is_annotated = excluded.is_annotated";
        sql!(
            upsert,
            change,
            target.key(),
            post.github_id,
            post.digest.as_ref(),
            post.is_annotated
        )
        .run(&mut tx)
        .await?;
        tx.commit().await
    }

    pub async fn pull_requests_with_check_run(
        &self,
        repo: RepoId,
        head: &Sha,
    ) -> Result<Vec<PullNumber>> {
        let select = "SELECT c.number FROM posts p JOIN changes c ON c.id = p.change_id WHERE p.place = ? AND c.repo_id = ?";
        sql!(select, head, repo).column(self).await
    }
}
