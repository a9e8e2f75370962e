//! A filter on changes, and its SQL. Lists and totals share it, so they always agree.

use super::Scope;
use crate::clock::Time;
use crate::model::{AiInvolvement, ContributorId, RepoId, WorkKind};
use crate::scoring::effort::Tier;
use crate::store::sql::{Bind, Sql, sql};
use crate::text::fold_case;

/// All bounds are inclusive. The default matches everything, and an empty list matches nothing.
#[derive(Debug, Clone, Default)]
pub struct Filter {
    pub repos: Option<Vec<RepoId>>,
    pub authors: Option<Vec<ContributorId>>,
    pub teams: Option<TeamFilter>,
    pub bots: Bots,
    pub from: Option<Time>,
    pub to: Option<Time>,
    pub min_score: Option<i64>,
    pub max_score: Option<i64>,
    pub kinds: Option<Vec<WorkKind>>,
    pub ai: Option<Vec<AiInvolvement>>,
    pub tiers: Option<Vec<Tier>>,
    pub search: Option<String>,
    /// A pull request with this number matches `search`, whatever its text.
    pub search_number: Option<i64>,
}

/// What to do with work that is credited to a bot.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Bots {
    #[default]
    Include,
    Exclude,
    Only,
}

/// Matches work that was merged during one of `within`, or during none of `outside`.
#[derive(Debug, Clone, Default)]
pub struct TeamFilter {
    /// The memberships of each selected team.
    pub within: Vec<Vec<Tenure>>,
    /// Every membership of every team, to select the work of people in no team.
    pub outside: Option<Vec<Tenure>>,
}

/// The time that a person spent in a team. Both bounds are inclusive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tenure {
    pub person: ContributorId,
    pub from: Option<Time>,
    pub to: Option<Time>,
}

impl TeamFilter {
    /// Returns a separate filter for each selected team.
    pub(super) fn each_team(&self) -> impl Iterator<Item = Self> {
        let teams = self.within.iter().map(|tenures| Self {
            within: vec![tenures.clone()],
            outside: None,
        });
        teams.chain(self.outside.is_some().then(|| Self {
            within: Vec::new(),
            outside: self.outside.clone(),
        }))
    }
}

impl Filter {
    /// Narrows the time range. `None` leaves a bound as it is.
    pub fn narrow_time_range(&self, from: Option<Time>, to: Option<Time>) -> Self {
        Self {
            from: self.from.max(from),
            to: self.to.into_iter().chain(to).min(),
            ..self.clone()
        }
    }

    /// Replaces the time range.
    pub fn with_time_range(&self, from: Option<Time>, to: Option<Time>) -> Self {
        Self {
            from,
            to,
            ..self.clone()
        }
    }

    pub fn with_authors(self, authors: impl IntoIterator<Item = ContributorId>) -> Self {
        let authors = Some(authors.into_iter().collect());
        Self { authors, ..self }
    }
}

impl Scope {
    /// The `WHERE` clause for counted changes that match the filter.
    pub(super) fn where_counted(&self, filter: &Filter) -> Sql {
        self.where_visible()
            .text("AND c.counted")
            .then(self.conditions(filter, "c.merged_at"))
    }

    /// The filter's conditions, each starting with `AND`. `time` is the expression for a change's
    /// time.
    pub(super) fn conditions(&self, filter: &Filter, time: &'static str) -> Sql {
        let tiers = filter.tiers.as_ref();
        let mut clause = Sql::default()
            .then(id_in("AND c.repo_id", filter.repos.as_deref()))
            .then(id_in("AND c.contributor_id", filter.authors.as_deref()))
            .then(value_in("AND c.kind", filter.kinds.clone()))
            .then(value_in("AND c.ai", filter.ai.clone()))
            .then(value_in(
                "AND c.tier",
                tiers.map(|tiers| tiers.iter().map(|tier| tier.name()).collect()),
            ))
            .when(filter.min_score, "AND c.score >= ?")
            .when(filter.max_score, "AND c.score <= ?");
        for (bound, comparison) in [(filter.from, ">= ?"), (filter.to, "<= ?")] {
            if let Some(bound) = bound {
                clause = clause.text("AND").text(time).then(sql!(comparison, bound));
            }
        }
        let bots = sql!(
            "IN (SELECT id FROM contributors WHERE org_id = ? AND is_bot)",
            self.org
        );
        clause = match filter.bots {
            Bots::Include => clause,
            Bots::Exclude => clause.text("AND c.contributor_id NOT").then(bots),
            Bots::Only => clause.text("AND c.contributor_id").then(bots),
        };
        if let Some(teams) = &filter.teams {
            clause = clause
                .text("AND (")
                .then(merged_during(&teams.within.concat(), time));
            if let Some(outside) = &teams.outside {
                clause = clause.text("OR NOT").then(merged_during(outside, time));
            }
            clause = clause.text(")");
        }
        if let Some(search) = &filter.search {
            // Descriptions name people, so only titles are searched while individuals are hidden.
            let contains = match self.shows_everyone() {
                true => self.store.db.sql_for_engine(
                    "AND (instr(c.search_text, ?) > 0",
                    "AND (strpos(c.search_text, ?) > 0",
                ),
                false => self.store.db.sql_for_engine(
                    "AND (instr(substr(c.search_text, 1, instr(c.search_text || char(10), char(10))), ?) > 0",
                    "AND (strpos(split_part(c.search_text, chr(10), 1), ?) > 0",
                ),
            };
            clause = clause
                .then(sql!(contains, fold_case(search)))
                .when(filter.search_number, "OR c.number = ?")
                .text(")");
        }
        clause
    }
}

fn id_in<T: Into<i64> + Copy>(column: &'static str, ids: Option<&[T]>) -> Sql {
    match ids {
        None => Sql::default(),
        Some(&[only]) => sql!(column).then(sql!("= ?", only.into())),
        Some(ids) => sql!(column).in_ids(ids),
    }
}

fn value_in<T: Bind>(column: &'static str, values: Option<Vec<T>>) -> Sql {
    let Some(values) = values else {
        return Sql::default();
    };
    let values = values.into_iter().map(|value| sql!("?", value));
    sql!(column)
        .text("IN (")
        .join(",", values.chain([sql!("NULL")]))
        .text(")")
}

/// A condition that is true if the change was merged during one of its author's tenures. It is
/// never null, so it can be negated.
fn merged_during(tenures: &[Tenure], time: &'static str) -> Sql {
    let (unbounded, mut dated): (Vec<Tenure>, Vec<Tenure>) = tenures
        .iter()
        .partition(|tenure| tenure.from.is_none() && tenure.to.is_none());
    dated.sort_unstable();
    dated.dedup();
    let mut condition = sql!("(").then(search_tenures(&dated, time));
    if !unbounded.is_empty() {
        let people: Vec<ContributorId> = unbounded.iter().map(|tenure| tenure.person).collect();
        condition = condition.text("OR c.contributor_id").in_ids(&people);
    }
    condition.text(")")
}

/// A binary search through sorted tenures. A chain of `OR`s would be slow for a large team, and
/// SQLite limits its length to 1,000.
fn search_tenures(tenures: &[Tenure], time: &'static str) -> Sql {
    if let [tenure] = tenures {
        let mut condition = sql!("(c.contributor_id =").integer(tenure.person.0);
        for (bound, comparison) in [(tenure.from, ">="), (tenure.to, "<=")] {
            if let Some(bound) = bound {
                condition = condition.text("AND").text(time).text(comparison);
                condition = condition.integer(bound.0);
            }
        }
        return condition.text(")");
    }
    let (lower, upper) = tenures.split_at(tenures.len() / 2);
    let (Some(last_lower), Some(first_upper)) = (lower.last(), upper.first()) else {
        return sql!("FALSE");
    };
    // One person's tenures can be in both halves.
    sql!("((c.contributor_id <=")
        .integer(last_lower.person.0)
        .text("AND")
        .then(search_tenures(lower, time))
        .text(") OR (c.contributor_id >=")
        .integer(first_upper.person.0)
        .text("AND")
        .then(search_tenures(upper, time))
        .text("))")
}
