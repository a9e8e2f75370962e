//! One change's kind, AI involvement, time to merge and net lines.

use super::Scope;
use crate::model::{AiInvolvement, ChangeId, WorkKind};
use crate::store::sql::sql;
use crate::store::work_details::parse_evidence;
use crate::store::{NetLineColumns, Result};
use crate::work::Evidence;

#[derive(Debug, Default, serde::Serialize, sqlx::FromRow)]
pub struct StoredWork {
    pub kind: WorkKind,
    pub ai: AiInvolvement,
    pub minutes_to_merge: Option<i64>,
    #[sqlx(flatten)]
    pub lines: NetLineColumns,
    work_evidence: Option<String>,
}

impl StoredWork {
    pub fn evidence(&self) -> Evidence {
        parse_evidence(self.work_evidence.as_deref())
    }
}

impl Scope {
    pub async fn work_details(&self, id: ChangeId) -> Result<Option<StoredWork>> {
        let select =
            "SELECT c.kind, c.ai, c.minutes_to_merge, c.net_lines, c.added_lines, c.reworked_lines,
            c.work_evidence FROM changes c";
        let select = sql!(select)
            .then(self.where_visible())
            .then(sql!("AND c.id = ?", id));
        select.first(&self.store).await
    }
}
