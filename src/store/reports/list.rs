//! Lists of changes, with keyset pagination.

use super::{Filter, Scope};
use crate::clock::Time;
use crate::model::{
    AiInvolvement, ChangeId, ChangeState, ContributorId, OutcomeKind, PullNumber, Sha, WorkKind,
};
use crate::scoring::Grader;
use crate::store::Result;
use crate::store::sql::{Sql, sql};

/// A filter with up to this many authors or repositories gets one indexed subquery for each, and
/// the results are merged.
const MAX_MERGED_LISTS: usize = 50;

#[derive(Debug, Clone, serde::Serialize, sqlx::FromRow)]
pub struct ChangeSummary {
    pub id: ChangeId,
    pub repo: String,
    /// `None` for a direct commit.
    pub number: Option<PullNumber>,
    pub head_sha: Sha,
    pub base_branch: String,
    pub title: String,
    pub url: Option<String>,
    /// The credited person. This field and the next four are `None` if the caller may not see them.
    #[serde(skip)]
    pub person: Option<ContributorId>,
    pub login: Option<String>,
    pub display_name: Option<String>,
    /// The author's login. This differs from `login` for an agent's work that a person asked for,
    /// and for a change that an admin credited to someone else.
    pub author_login: Option<String>,
    pub author_display_name: Option<String>,
    pub is_bot: bool,
    pub state: ChangeState,
    pub outcome: OutcomeKind,
    /// Why the change has no score. Empty if it has one.
    pub note: String,
    pub counted: bool,
    pub created_at: Time,
    pub updated_at: Time,
    pub closed_at: Option<Time>,
    pub merged_at: Option<Time>,
    pub score: i64,
    pub base_score: i64,
    pub tier: String,
    pub effective_lines: i64,
    pub scope: i64,
    pub architecture: i64,
    pub implementation: i64,
    pub risk: i64,
    pub quality: i64,
    pub perf_security: i64,
    pub grader: String,
    pub kind: WorkKind,
    pub ai: AiInvolvement,
    /// Comma-separated.
    ai_tools: String,
    minutes_to_merge: Option<i64>,
    pub net_lines: Option<f64>,
    pub reworked_lines: Option<i64>,
    pub is_excluded: bool,
    pub adjusted_score: Option<i64>,
    /// True if an admin set who the change is credited to.
    pub is_recredited: bool,
    /// Newline-separated. `None` if the labels are unknown.
    labels: Option<String>,
    /// The change's time in the feed. `None` until the feed is next read.
    pub feed_at: Option<Time>,
}

impl ChangeSummary {
    /// Returns the credited person's name, or `None` if the caller may not see it.
    pub fn name(&self) -> Option<&str> {
        self.display_name.as_deref().or(self.login.as_deref())
    }

    pub fn author_name(&self) -> Option<&str> {
        (self.author_display_name.as_deref()).or(self.author_login.as_deref())
    }

    /// Returns the agent that wrote the change, if it is credited to the person who asked for it.
    pub fn requested_agent(&self) -> Option<&str> {
        self.author_name()
            .filter(|_| self.author_login != self.login && !self.is_recredited)
    }

    pub fn is_adjusted(&self) -> bool {
        self.is_excluded || self.adjusted_score.is_some() || self.is_recredited
    }

    pub fn ai_tools(&self) -> impl Iterator<Item = &str> {
        self.ai_tools.split_terminator(',')
    }

    /// Rounded to two decimals.
    pub fn hours_to_merge(&self) -> Option<f64> {
        let hours = |minutes| (minutes as f64 / 0.6).round() / 100.0;
        self.minutes_to_merge.map(hours)
    }

    pub fn labels(&self) -> Option<Vec<String>> {
        Some(self.labels.as_ref()?.lines().map(str::to_owned).collect())
    }

    pub fn source_type(&self) -> &'static str {
        if self.number.is_some() {
            "pr"
        } else {
            "commit"
        }
    }

    /// `#87`, or `@` and the start of a commit's id.
    pub fn reference(&self) -> String {
        self.number.map_or_else(
            || format!("@{}", self.head_sha.short()),
            |number| format!("#{number}"),
        )
    }

    pub fn is_scored(&self) -> bool {
        self.outcome == OutcomeKind::Scored
    }

    /// Why the change is not counted. Returns `None` if it is.
    pub fn uncounted_reason(&self) -> Option<String> {
        (!self.counted).then(|| match self.state {
            _ if !self.is_scored() => self.note.clone(),
            _ if self.is_excluded => "An admin excluded it.".to_owned(),
            ChangeState::Open => "This is a preview. It counts once it is merged.".to_owned(),
            ChangeState::Closed => "It was closed without being merged.".to_owned(),
            ChangeState::Merged => format!(
                "It was merged into {}, which is not the default branch or an integration branch.",
                self.base_branch
            ),
        })
    }

    pub fn is_estimate(&self) -> bool {
        self.grader == Grader::ESTIMATE
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Order {
    #[default]
    Newest,
    Oldest,
    /// Highest score first.
    Highest,
    Lowest,
    /// Most effective lines first.
    Largest,
}

/// The state of the uncounted changes to list. Changes closed without a merge are never listed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Uncounted {
    Open,
    Merged,
    Both,
}

/// The sort key and the id of a page's last row.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
pub struct Cursor(pub i64, pub i64);

impl Order {
    pub fn cursor(self, row: &ChangeSummary) -> Cursor {
        let key = match self {
            Self::Newest | Self::Oldest => row.merged_at.unwrap_or_default().0,
            Self::Highest | Self::Lowest => row.score,
            Self::Largest => row.effective_lines,
        };
        Cursor(key, row.id.0)
    }

    /// The condition for rows after a cursor, and the ordering.
    fn clauses(self) -> (&'static str, &'static str) {
        match self {
            Self::Newest => (
                "AND (c.merged_at, c.id) < (?, ?)",
                "ORDER BY c.merged_at DESC, c.id DESC",
            ),
            Self::Oldest => (
                "AND (c.merged_at, c.id) > (?, ?)",
                "ORDER BY c.merged_at, c.id",
            ),
            Self::Highest => (
                "AND (c.score, c.id) < (?, ?)",
                "ORDER BY c.score DESC, c.id DESC",
            ),
            Self::Lowest => ("AND (c.score, c.id) > (?, ?)", "ORDER BY c.score, c.id"),
            Self::Largest => (
                "AND (c.effective_lines, c.id) < (?, ?)",
                "ORDER BY c.effective_lines DESC, c.id DESC",
            ),
        }
    }
}

impl Scope {
    /// The `SELECT` and `FROM` clauses for a [`ChangeSummary`].
    pub(super) fn select_summaries(&self) -> Sql {
        // The reason for a skip can quote the author's name.
        let select = "SELECT c.id, r.name AS repo, c.number, c.head_sha, c.base_branch, c.title, c.url, c.state, c.outcome,
            CASE WHEN p.id IS NULL AND c.note LIKE 'The author matches %' THEN 'The author is in exclude_authors.'
                ELSE c.note END AS note,
            c.counted, c.created_at, c.updated_at, c.closed_at, c.merged_at, c.score, c.base_score, c.tier,
            c.effective_lines, c.scope, c.architecture, c.implementation, c.risk, c.quality, c.perf_security, c.grader,
            c.kind, c.ai, c.ai_tools, c.minutes_to_merge, c.net_lines, c.reworked_lines, c.labels, c.feed_at,
            c.is_excluded, c.adjusted_score, c.credited_to IS NOT NULL AS is_recredited, credited.is_bot,
            p.id AS person, p.login, p.display_name,
            author.login AS author_login, author.display_name AS author_display_name
            FROM changes c JOIN repositories r ON r.id = c.repo_id
            JOIN contributors credited ON credited.id = c.contributor_id
            LEFT JOIN contributors p ON p.id = c.contributor_id AND";
        let author = "LEFT JOIN contributors i ON i.id = COALESCE(c.author_id, c.contributor_id)
            LEFT JOIN contributors author ON author.id = COALESCE(i.person_id, i.id)
            AND ((author.is_bot AND p.id IS NOT NULL) OR";
        sql!(select)
            .then(self.name_is_visible("p.id"))
            .text(author)
            .then(self.name_is_visible("author.id"))
            .text(")")
    }

    pub async fn list(
        &self,
        filter: &Filter,
        order: Order,
        after: Option<Cursor>,
        limit: usize,
    ) -> Result<Vec<ChangeSummary>> {
        self.authorize(filter).await?;
        let (after_cursor, ordering) = order.clauses();
        // The cursor must be the bound that the index scan starts from.
        let filter = &match (order, after) {
            (Order::Newest, Some(Cursor(time, _))) => {
                filter.narrow_time_range(None, Some(Time(time)))
            }
            (Order::Oldest, Some(Cursor(time, _))) => {
                filter.narrow_time_range(Some(Time(time)), None)
            }
            _ => filter.clone(),
        };
        // The limit is a literal: as a parameter, it makes PostgreSQL plan the query on every call,
        // which doubles its time.
        let limit = sql!("LIMIT").integer(limit as i64);
        let select_ids = |filter: Filter| {
            let select = sql!("SELECT id FROM (SELECT c.id FROM changes c")
                .then(self.where_counted(&filter));
            let select = after.into_iter().fold(select, |select, Cursor(key, id)| {
                select.then(sql!(after_cursor, key, id))
            });
            select.text(ordering).then(limit.clone()).text(") AS part")
        };
        let is_few = |count: usize| (1..=MAX_MERGED_LISTS).contains(&count);
        let parts: Vec<Filter> = match (&filter.authors, &filter.repos) {
            (Some(authors), _) if is_few(authors.len()) => authors
                .iter()
                .map(|&author| filter.clone().with_authors([author]))
                .collect(),
            (_, Some(repos)) if is_few(repos.len()) => repos
                .iter()
                .map(|&repo| Filter {
                    repos: Some(vec![repo]),
                    ..filter.clone()
                })
                .collect(),
            _ => vec![filter.clone()],
        };
        let select = self
            .select_summaries()
            .text("WHERE c.id IN (")
            .join("UNION ALL", parts.into_iter().map(select_ids));
        select
            .text(")")
            .text(ordering)
            .then(limit)
            .all(&self.store)
            .await
    }

    /// Returns the merge time of the `count`th newest matching change, or of the oldest if there
    /// are fewer.
    pub async fn merge_time_of_nth_newest(
        &self,
        filter: &Filter,
        count: usize,
    ) -> Result<Option<Time>> {
        self.authorize(filter).await?;
        let select = sql!("SELECT MIN(merged_at) FROM (SELECT c.merged_at FROM changes c")
            .then(self.where_counted(filter))
            .then(sql!("ORDER BY c.merged_at DESC LIMIT ?) AS latest", count));
        Ok(select.value::<Option<Time>>(&self.store).await?.flatten())
    }

    /// The changes with these ids, highest score first.
    pub async fn changes_with_ids(&self, ids: &[ChangeId]) -> Result<Vec<ChangeSummary>> {
        self.select_summaries()
            .then(self.where_visible_with_ids(ids))
            .text("ORDER BY c.score DESC, c.effective_lines DESC, c.id DESC")
            .all(&self.store)
            .await
    }

    /// Previews and skipped, waiting or failed changes, most recent first. An open pull request is
    /// dated by its last update.
    pub async fn uncounted(
        &self,
        filter: &Filter,
        which: Uncounted,
        limit: usize,
    ) -> Result<Vec<ChangeSummary>> {
        let time = "COALESCE(c.merged_at, c.updated_at)";
        self.authorize(filter).await?;
        self.select_summaries()
            .then(self.where_visible())
            .text(match which {
                Uncounted::Open => "AND c.counted = FALSE AND c.state = 'open'",
                Uncounted::Merged => "AND c.counted = FALSE AND c.state = 'merged'",
                Uncounted::Both => "AND c.counted = FALSE AND c.state <> 'closed'",
            })
            .then(self.conditions(filter, time))
            .text("ORDER BY")
            .text(time)
            .then(sql!("DESC, c.id DESC LIMIT ?", limit))
            .all(&self.store)
            .await
    }
}
