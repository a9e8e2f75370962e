//! What unsaved settings would do to past changes: what each line matches, and how the tiers and
//! the points would move.

mod lines;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use crate::model::{ChangeId, OutcomeKind};
use crate::scoring::Score;
use crate::scoring::classes::{Class, Classification, Classifier};
use crate::scoring::effort::Tier;
use crate::scoring::projection::Projector;
use crate::scoring::settings::Rules;
use crate::store::{ChangeSummary, Filter, Order, Result, Scope, Uncounted};
use crate::text;
pub use lines::{List, TriedLine};

pub const MAX_CHANGES: usize = 20_000;
const BATCH_SIZE: usize = 250;
const MAX_SHOWN_FILES: usize = 100;
const MAX_PATH_BYTES: usize = 4_096;

/// A dry run of proposed settings on past changes.
pub struct Trial {
    saved: Arc<Rules>,
    proposed: Arc<Rules>,
    /// True if the changes are imported history, rather than from GitHub.
    is_imported: bool,
    /// The saved and the proposed rules of each repository.
    rules_by_repo: HashMap<String, [Arc<Rules>; 2]>,
    pub lines: Vec<TriedLine>,
    /// The counted changes as they are now.
    pub before: Distribution,
    /// The same changes under the proposed settings.
    pub after: Distribution,
    /// How many of the counted changes have known labels.
    pub with_labels: usize,
    /// Skipped changes that the proposed settings no longer exclude. Their points are unknown.
    pub no_longer_excluded: usize,
    pub reclassified_files: usize,
    /// The first `MAX_SHOWN_FILES` reclassified files.
    pub shown_files: Vec<FileMove>,
}

#[derive(Debug, Default)]
pub struct Distribution {
    pub changes: usize,
    pub points: i64,
    pub by_tier: BTreeMap<Tier, usize>,
}

impl Distribution {
    fn add(&mut self, tier: Tier, points: i64) {
        if tier != Tier::None {
            self.changes += 1;
            self.points += points;
            *self.by_tier.entry(tier).or_default() += 1;
        }
    }

    pub fn in_tier(&self, tier: &Tier) -> usize {
        self.by_tier.get(tier).copied().unwrap_or(0)
    }
}

/// A file whose class the proposed settings would change.
pub struct FileMove {
    pub change: ChangeSummary,
    pub path: String,
    pub before: Class,
    pub after: Classification,
}

/// Normalizes a path that a user entered, and returns it with its class.
pub fn classify_path(rules: &Rules, input: &str) -> Option<(String, Classification)> {
    let path = text::truncate(input.trim(), MAX_PATH_BYTES).replace('\\', "/");
    let path = path.trim_start_matches("./").trim_start_matches('/');
    (!path.is_empty()).then(|| {
        (
            path.to_owned(),
            Classifier::for_paths(rules).classify_path(path),
        )
    })
}

impl Trial {
    pub fn new(saved: Arc<Rules>, proposed: Arc<Rules>, is_imported: bool) -> Self {
        Self {
            lines: TriedLine::all(saved.settings(), proposed.settings()),
            saved,
            proposed,
            is_imported,
            rules_by_repo: HashMap::new(),
            before: Distribution::default(),
            after: Distribution::default(),
            with_labels: 0,
            no_longer_excluded: 0,
            reclassified_files: 0,
            shown_files: Vec::new(),
        }
    }

    /// Tries the settings on the latest [`MAX_CHANGES`] changes that match the filter.
    pub async fn run(mut self, scope: &Scope, filter: &Filter) -> Result<Self> {
        let mut cursor = None;
        for _ in 0..MAX_CHANGES / BATCH_SIZE {
            let changes = scope
                .list(filter, Order::Newest, cursor, BATCH_SIZE)
                .await?;
            let Some(last) = changes.last() else { break };
            cursor = Some(Order::Newest.cursor(last));
            let ids: Vec<ChangeId> = changes.iter().map(|change| change.id).collect();
            let scores = scope.latest_scores(&ids).await?;
            self = (self.run_blocking(move |trial| {
                for change in &changes {
                    trial.add_counted(change, scores.get(&change.id));
                }
            }))
            .await?;
        }
        let uncounted = scope
            .uncounted(filter, Uncounted::Merged, MAX_CHANGES)
            .await?;
        self.run_blocking(move |trial| {
            uncounted
                .iter()
                .for_each(|change| trial.add_uncounted(change))
        })
        .await
    }

    /// Runs `work` on a blocking thread, because matching is slow and must not hold up requests.
    async fn run_blocking(mut self, work: impl FnOnce(&mut Self) + Send + 'static) -> Result<Self> {
        let task = tokio::task::spawn_blocking(move || {
            work(&mut self);
            self
        });
        Ok(task.await?)
    }

    fn excludes(&self, rules: &Rules, change: &ChangeSummary) -> bool {
        lines::is_excluded(rules.settings(), change, self.is_imported)
    }

    fn add_uncounted(&mut self, change: &ChangeSummary) {
        if change.outcome == OutcomeKind::Skipped {
            for line in &mut self.lines {
                line.add(change, None, self.is_imported);
            }
            let is_no_longer_excluded =
                self.excludes(&self.saved, change) && !self.excludes(&self.proposed, change);
            self.no_longer_excluded += usize::from(is_no_longer_excluded);
        }
    }

    fn add_counted(&mut self, change: &ChangeSummary, score: Option<&Score>) {
        let tier = Tier::from_name(&change.tier).unwrap_or(Tier::None);
        self.before.add(tier, change.score);
        self.with_labels += usize::from(change.labels().is_some());
        for line in &mut self.lines {
            line.add(change, score, self.is_imported);
        }
        if self.excludes(&self.proposed, change) {
            return;
        }
        let Some(score) = score else {
            return self.after.add(tier, change.score);
        };
        let [saved, proposed] =
            (self.rules_by_repo.entry(change.repo.clone())).or_insert_with(|| {
                [&self.saved, &self.proposed].map(|rules| rules.for_repository(&change.repo))
            });
        let projection = Projector::new(saved, proposed).project(score);
        self.after.add(
            projection.tier,
            change.adjusted_score.unwrap_or(projection.score.into()),
        );
        self.reclassified_files += projection.reclassified.len();
        let remaining = MAX_SHOWN_FILES - self.shown_files.len();
        let shown = projection.reclassified.into_iter().take(remaining);
        self.shown_files.extend(shown.map(|(file, after)| FileMove {
            change: change.clone(),
            path: file.path.clone(),
            before: file.class,
            after,
        }));
    }
}
