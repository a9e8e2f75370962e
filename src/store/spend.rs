//! Spend on model calls: one row for each reply.

use super::sql::sql;
use super::{Result, Store, Tx};
use crate::clock::Time;
use crate::llm::{Ledger, Spend, Usage};
use crate::model::OrgId;

/// How many of the latest replies a cost forecast is based on.
const RECENT_REPLIES: u32 = 200;

/// The organization, change and diff that a model's reply is charged to.
#[derive(Debug, Clone, Copy)]
pub struct SpendSubject<'a> {
    pub org: OrgId,
    /// Identifies the change. `None` for an import, which runs outside the queue.
    pub job_key: Option<&'a str>,
    /// Identifies the diff.
    pub fingerprint: &'a str,
}

/// How many replies a model has given for one change, and for one diff.
#[derive(Debug, Clone, Copy, sqlx::FromRow)]
pub struct ReplyCounts {
    pub for_change: i64,
    pub for_diff: i64,
}

#[derive(Debug, Clone, sqlx::FromRow)]
pub struct SpendByModel {
    pub model: String,
    pub replies: i64,
    pub input_tokens: i64,
    pub output_tokens: i64,
    /// The cost of the replies whose price is known.
    pub cost_usd: f64,
    /// The number of replies whose price is unknown.
    pub unpriced: i64,
}

/// An organization's spend since the start of the month, in UTC.
#[derive(Debug, Clone)]
pub struct MonthlySpend {
    pub by_model: Vec<SpendByModel>,
}

impl MonthlySpend {
    /// The cost of the replies whose price is known.
    pub fn cost_usd(&self) -> f64 {
        self.by_model.iter().map(|spend| spend.cost_usd).sum()
    }

    pub fn unpriced_replies(&self) -> i64 {
        self.by_model.iter().map(|spend| spend.unpriced).sum()
    }
}

/// The mean usage of an organization's latest replies.
#[derive(Debug, Clone, Copy)]
pub struct MeanUsage {
    pub replies: u64,
    pub usage: Usage,
}

impl Tx {
    pub(super) async fn record_spend(
        &mut self,
        subject: SpendSubject<'_>,
        ledger: &Ledger,
    ) -> Result<()> {
        let now = self.now;
        if ledger.0.is_empty() {
            return Ok(());
        }
        let row = |spend: &Spend| {
            sql!(
                "(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                subject.org,
                now,
                spend.provider,
                &spend.model,
                spend.usage.input,
                spend.usage.cache_write,
                spend.usage.cache_read,
                spend.usage.output,
                spend.estimated,
                spend.cost_usd,
                subject.job_key,
                subject.fingerprint,
            )
        };
        let insert = "INSERT INTO spends (org_id, created_at, provider, model, input_tokens, cache_write_tokens,
            cache_read_tokens, output_tokens, is_estimated, cost_usd, job_key, fingerprint) VALUES";
        let rows = ledger.0.iter().map(row);
        sql!(insert).join(",", rows).run(self).await
    }
}

impl Store {
    /// Records replies that produced no grade. [`Store::save_grade`] records the others.
    pub async fn record_spend(&self, subject: SpendSubject<'_>, ledger: &Ledger) -> Result<()> {
        let mut tx = self.begin().await?;
        tx.record_spend(subject, ledger).await?;
        tx.commit().await
    }

    pub async fn count_replies(
        &self,
        subject: SpendSubject<'_>,
        since: Time,
    ) -> Result<ReplyCounts> {
        let select = "SELECT
            (SELECT COUNT(*) FROM spends WHERE org_id = ? AND job_key = ? AND created_at >= ?) AS for_change,
            (SELECT COUNT(*) FROM spends WHERE org_id = ? AND fingerprint = ? AND created_at >= ?) AS for_diff";
        let SpendSubject {
            org,
            job_key,
            fingerprint,
        } = subject;
        let select = sql!(select, org, job_key, since, org, fingerprint, since);
        select.one(self).await
    }

    pub async fn spend_this_month(&self, org: OrgId) -> Result<MonthlySpend> {
        let select = "SELECT model, COUNT(*) AS replies, COUNT(*) - COUNT(cost_usd) AS unpriced,
                CAST(SUM(input_tokens + cache_write_tokens + cache_read_tokens) AS BIGINT) AS input_tokens,
                CAST(SUM(output_tokens) AS BIGINT) AS output_tokens, COALESCE(SUM(cost_usd), 0.0) AS cost_usd
            FROM spends WHERE org_id = ? AND created_at >= ? GROUP BY model ORDER BY model";
        let select = sql!(select, org, self.now().start_of_month());
        let by_model = select.all(self).await?;
        Ok(MonthlySpend { by_model })
    }

    /// Returns `None` if no model has replied for this organization.
    pub async fn recent_usage(&self, org: OrgId) -> Result<Option<MeanUsage>> {
        let select = "SELECT input_tokens, cache_write_tokens, cache_read_tokens, output_tokens
            FROM spends WHERE org_id = ? ORDER BY created_at DESC LIMIT ?";
        let rows: Vec<(i64, i64, i64, i64)> = sql!(select, org, RECENT_REPLIES).all(self).await?;
        let replies = rows.len() as u64;
        let mean = |column: fn(&(i64, i64, i64, i64)) -> i64| {
            rows.iter().map(column).sum::<i64>().unsigned_abs() / replies
        };
        Ok((replies > 0).then(|| MeanUsage {
            replies,
            usage: Usage {
                input: mean(|row| row.0),
                cache_write: mean(|row| row.1),
                cache_read: mean(|row| row.2),
                output: mean(|row| row.3),
                billed: None,
            },
        }))
    }
}
