//! Compares changes that declare the use of AI with changes that have no AI mark.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::breakdown::Breakdown;
use super::coverage::RepoCoverage;
use super::dashboard::Summary;
use super::groups::Grouper;
use super::totals::{Tally, percentile};
use super::{FastMap, Group, GroupBy, GroupKey, Totals, View};
use crate::model::AiInvolvement;
use crate::store::{Fact, Result, Scope};

pub struct AiReport {
    pub summary: Summary,
    /// The changes that an agent wrote.
    pub agent: AiTotals,
    /// The changes that declare an AI tool's assistance.
    pub assisted: AiTotals,
    pub overall: Split,
    /// Most changes first. A change that names several tools counts for each.
    pub tools: Vec<(String, AiTotals)>,
    /// In tree order. Only teams with a selected change are listed.
    pub teams: Vec<(Group, Split)>,
}

/// Totals divided by whether the changes declare the use of AI.
pub struct Split {
    pub declared: AiTotals,
    pub unmarked: AiTotals,
}

pub struct AiTotals {
    pub totals: Totals,
    /// The median of effective lines. A few large changes would dominate a mean.
    pub median_lines: Option<f64>,
}

#[derive(Default)]
struct AiTally {
    tally: Tally,
    lines: Vec<u32>,
}

impl AiTally {
    fn add(&mut self, fact: &Fact<'_>, repo: &RepoCoverage) {
        self.tally.add(fact, repo);
        self.lines.push(fact.lines as u32);
    }

    fn finish(mut self) -> AiTotals {
        AiTotals {
            median_lines: percentile(&mut self.lines, 0.5),
            totals: self.tally.finish(),
        }
    }
}

#[derive(Default)]
struct SplitTally {
    declared: AiTally,
    unmarked: AiTally,
}

impl SplitTally {
    fn add(&mut self, fact: &Fact<'_>, repo: &RepoCoverage) {
        match fact.ai {
            AiInvolvement::Unmarked => self.unmarked.add(fact, repo),
            AiInvolvement::Agent | AiInvolvement::Assisted => self.declared.add(fact, repo),
        }
    }

    fn finish(self) -> Split {
        Split {
            declared: self.declared.finish(),
            unmarked: self.unmarked.finish(),
        }
    }
}

impl AiReport {
    pub async fn load(scope: &Scope, view: &View) -> Result<Self> {
        let mut agent = AiTally::default();
        let mut assisted = AiTally::default();
        let mut overall = SplitTally::default();
        let mut tools = BTreeMap::<String, AiTally>::new();
        let mut teams = FastMap::<GroupKey, SplitTally>::default();
        let mut grouper = Grouper::load(scope, view, &view.filter).await?;
        view.scan(scope, &view.filter, |fact, repo| {
            overall.add(fact, repo);
            match fact.ai {
                AiInvolvement::Agent => agent.add(fact, repo),
                AiInvolvement::Assisted => assisted.add(fact, repo),
                AiInvolvement::Unmarked => {}
            }
            for tool in fact.ai_tools() {
                tools.entry(tool.to_owned()).or_default().add(fact, repo);
            }
            if !view.teams.is_empty() {
                grouper.for_each_key(GroupBy::Team, fact, repo, |key| {
                    teams.entry(key).or_default().add(fact, repo);
                });
            }
        })
        .await?;

        let mut tools: Vec<(String, AiTotals)> = tools
            .into_iter()
            .map(|(name, tally)| (name, tally.finish()))
            .collect();
        tools.sort_by_key(|(_, tool)| Reverse(tool.totals.changes));
        let keys: Vec<GroupKey> = view
            .shown_teams()
            .map(GroupKey::Team)
            .chain([GroupKey::NoTeam])
            .collect();
        let mut groups = view.name_groups(scope, keys.clone()).await?;
        let team = |key| Some((groups.remove(key)?, teams.remove(key)?.finish()));
        Ok(Self {
            teams: keys.iter().filter_map(team).collect(),
            summary: Breakdown::load(scope, view, &view.filter, &[])
                .await?
                .summary,
            agent: agent.finish(),
            assisted: assisted.finish(),
            overall: overall.finish(),
            tools,
        })
    }
}
