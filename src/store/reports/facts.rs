//! The one scan that every total is computed from.
//!
//! Reports group by local days, dated team memberships and percentiles. SQL does none of these the
//! same way on both engines, and would need a sort for each grouping. So the database only filters,
//! and `reports` sums all groupings in a single pass.
//!
//! Fetching a row through the driver costs far more than finding it. The generated column
//! `changes.facts` therefore holds a change's numbers as one line of text, the index
//! `changes_by_time` covers it, and each query returns thousands of lines as one value. The
//! database keeps the column up to date, so there is no cache to invalidate. To add a field,
//! redefine the column in a new migration for both engines, and extend [`Fact::parse`].
//!
//! A scan holds one batch in memory, and no connection between batches.

use super::{Filter, Scope};
use crate::clock::Time;
use crate::model::{AiInvolvement, ChangeId, ContributorId, RepoId, WorkKind};
use crate::scoring::effort::Tier;
use crate::store::sql::sql;
use crate::store::{Result, StoreError};

const BATCH_ROWS: usize = 4_000;
/// After this many batches a scan counts as long, and must take a permit from `Db::long_scans`.
const SHORT_SCAN_BATCHES: usize = 8;
/// Net lines are packed as whole ten-thousandths, so that sums do not depend on their order.
pub const NET_LINE_UNITS: f64 = 10_000.0;

/// The numbers of one counted change.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fact<'a> {
    pub id: ChangeId,
    pub merged_at: Time,
    pub repo: RepoId,
    pub person: ContributorId,
    pub score: i64,
    /// Effective lines.
    pub lines: i64,
    pub artifact_lines: i64,
    /// In the order of `Dimension::ALL`.
    pub dimensions: [i64; 6],
    pub minutes_to_merge: Option<i64>,
    /// In [`NET_LINE_UNITS`].
    pub net_lines: Option<i64>,
    pub added_lines: Option<i64>,
    pub reworked_lines: Option<i64>,
    pub tier: Tier,
    pub kind: WorkKind,
    pub ai: AiInvolvement,
    /// Tab-separated.
    ai_tools: &'a str,
    pub settings_version: i64,
    pub rules_version: i64,
    pub grader: &'a str,
}

/// The comma-separated fields of a line that have not been read yet.
struct Fields<'a>(&'a str);

impl<'a> Fields<'a> {
    fn text(&mut self) -> Option<&'a str> {
        // Fields are a few bytes long, so a plain loop is faster than `split_once`.
        let end = self.0.bytes().position(|byte| byte == b',')?;
        let field = &self.0[..end];
        self.0 = &self.0[end + 1..];
        Some(field)
    }

    fn number(&mut self) -> Option<i64> {
        self.text()?.parse().ok()
    }

    fn nullable_number(&mut self) -> Option<Option<i64>> {
        match self.text()? {
            "" => Some(None),
            digits => digits.parse().ok().map(Some),
        }
    }
}

impl<'a> Fact<'a> {
    pub fn ai_tools(&self) -> impl Iterator<Item = &'a str> {
        self.ai_tools.split_terminator('\t')
    }

    fn parse(line: &'a str) -> Option<Self> {
        let mut fields = Fields(line);
        Some(Self {
            id: ChangeId(fields.number()?),
            merged_at: Time(fields.number()?),
            repo: RepoId(fields.number()?),
            person: ContributorId(fields.number()?),
            score: fields.number()?,
            lines: fields.number()?,
            artifact_lines: fields.number()?,
            dimensions: [
                fields.number()?,
                fields.number()?,
                fields.number()?,
                fields.number()?,
                fields.number()?,
                fields.number()?,
            ],
            minutes_to_merge: fields.nullable_number()?,
            net_lines: fields.nullable_number()?,
            added_lines: fields.nullable_number()?,
            reworked_lines: fields.nullable_number()?,
            tier: Tier::from_name(fields.text()?).unwrap_or(Tier::None),
            kind: fields.text()?.parse().unwrap_or_default(),
            ai: fields.text()?.parse().unwrap_or_default(),
            ai_tools: fields.text()?,
            settings_version: fields.number()?,
            rules_version: fields.number()?,
            // The grader comes last, because a model's name can contain commas.
            grader: fields.0,
        })
    }
}

impl Scope {
    /// Calls `visit` once for each matching change.
    pub async fn scan(&self, filter: &Filter, mut visit: impl FnMut(&Fact<'_>)) -> Result<()> {
        self.authorize(filter).await?;
        let mut last: Option<(Time, ChangeId)> = None;
        let mut batches = 0;
        let mut _permit = None;
        loop {
            if batches == SHORT_SCAN_BATCHES {
                _permit = self.store.db.long_scans.acquire().await.ok();
            }
            batches += 1;
            let batch = self.fact_batch(filter, last).await?;
            let mut rows = 0;
            for line in batch.split_terminator('\n') {
                let fact = Fact::parse(line)
                    .ok_or_else(|| StoreError::Unreadable(format!("changes.facts is {line:?}")))?;
                last = last.max(Some((fact.merged_at, fact.id)));
                rows += 1;
                visit(&fact);
            }
            if rows < BATCH_ROWS {
                return Ok(());
            }
        }
    }

    async fn fact_batch(&self, filter: &Filter, after: Option<(Time, ChangeId)>) -> Result<String> {
        // The index is forced: SQLite has no statistics, and would otherwise sort the remaining
        // rows again for each batch.
        let index = match filter.authors.as_deref() {
            Some([_]) => "INDEXED BY changes_by_contributor",
            _ => "INDEXED BY changes_by_time",
        };
        let remaining = filter.narrow_time_range(after.map(|(time, _)| time), None);
        let mut select = sql!(
            "SELECT COALESCE(string_agg(facts, '\n'), '') FROM (SELECT c.facts FROM changes c"
        )
        .text(self.store.db.sql_for_engine(index, ""))
        .then(self.where_counted(&remaining));
        if let Some((time, id)) = after {
            select = select.then(sql!("AND (c.merged_at > ? OR c.id > ?)", time, id));
        }
        let select = select
            .text("ORDER BY c.merged_at, c.id LIMIT")
            .integer(BATCH_ROWS as i64)
            .text(") AS batch");
        Ok(select.value(&self.store).await?.unwrap_or_default())
    }

    pub async fn count(&self, filter: &Filter) -> Result<i64> {
        self.authorize(filter).await?;
        let select = sql!("SELECT COUNT(*) FROM changes c").then(self.where_counted(filter));
        Ok(select.value(&self.store).await?.unwrap_or(0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINE: &str =
        "7,-5,2,3,20,100,4,12,10,11,8,7,2,,122500,90,,small,fix,assisted,,6,2,a/b[x=1,y]";

    #[test]
    fn an_empty_field_is_null() {
        let fact = Fact::parse(LINE).unwrap();
        assert_eq!(fact.minutes_to_merge, None);
        assert_eq!(fact.net_lines, Some(122_500));
        assert_eq!(fact.reworked_lines, None);
    }

    #[test]
    fn a_grader_keeps_its_commas() {
        assert_eq!(Fact::parse(LINE).unwrap().grader, "a/b[x=1,y]");
    }

    #[test]
    fn a_truncated_line_is_rejected() {
        assert_eq!(Fact::parse(&LINE[..40]), None);
    }
}
