//! The grade cache: a model's grade of each diff, kept so that it is paid for once.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::sql::{Executor, sql};
use super::{Lease, Result, SpendSubject, Store};
use crate::llm::Ledger;
use crate::model::OrgId;

/// What to do when the diff already has a stored grade.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GradeCache {
    Reuse,
    /// An admin requested a new grade.
    Refresh,
}

/// Inserts a grade, and returns the one that is stored afterwards.
async fn upsert<'a, T: Serialize + DeserializeOwned>(
    executor: impl Into<Executor<'a>>,
    org: OrgId,
    fingerprint: &str,
    grade: &T,
    cache: GradeCache,
) -> Result<T> {
    let upsert = "INSERT INTO grades (org_id, fingerprint, json) VALUES (?, ?, ?)
        ON CONFLICT (org_id, fingerprint) DO UPDATE";
    let (json,): (String,) = sql!(upsert, org, fingerprint, serde_json::to_string(grade)?)
        .text(match cache {
            GradeCache::Reuse => "SET json = grades.json RETURNING json",
            GradeCache::Refresh => "SET json = excluded.json RETURNING json",
        })
        .one(executor)
        .await?;
    Ok(serde_json::from_str(&json)?)
}

impl Store {
    pub async fn find_grade<T: DeserializeOwned>(
        &self,
        org: OrgId,
        fingerprint: &str,
    ) -> Result<Option<T>> {
        let select = "SELECT json FROM grades WHERE org_id = ? AND fingerprint = ?";
        let json: Option<String> = sql!(select, org, fingerprint).value(self).await?;
        Ok(json.map(|json| serde_json::from_str(&json)).transpose()?)
    }

    /// Stores an existing grade under another fingerprint, unless that already has one. Returns
    /// the grade that is stored afterwards.
    pub async fn copy_grade<T: Serialize + DeserializeOwned>(
        &self,
        org: OrgId,
        fingerprint: &str,
        grade: &T,
    ) -> Result<T> {
        upsert(self, org, fingerprint, grade, GradeCache::Reuse).await
    }

    /// Stores a new grade together with its cost, and returns the grade to use.
    ///
    /// With `regrade`, it replaces the stored grade and marks that job's regrade as done.
    /// Otherwise, if two jobs graded the same diff at once, both get the first one's grade.
    pub async fn save_grade<T: Serialize + DeserializeOwned>(
        &self,
        subject: SpendSubject<'_>,
        ledger: &Ledger,
        grade: &T,
        regrade: Option<Lease>,
    ) -> Result<T> {
        let mut tx = self.begin().await?;
        tx.record_spend(subject, ledger).await?;
        let mut cache = GradeCache::Reuse;
        if let Some(lease) = regrade {
            tx.mark_regraded(lease).await?;
            cache = GradeCache::Refresh;
        }
        let saved = upsert(&mut tx, subject.org, subject.fingerprint, grade, cache).await?;
        tx.commit().await?;
        Ok(saved)
    }
}
