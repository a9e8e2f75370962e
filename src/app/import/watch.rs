//! Notices new commits in local folders. It only reads them, and never fetches.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::git::{self, Repository};
use crate::model::Sha;

const MIN_INTERVAL: Duration = Duration::from_secs(5);
/// The pause after a check lasts at least this many times as long as the check, which limits the
/// load with many repositories.
const IDLE_FACTOR: u32 = 20;
const RETRY_INTERVAL: Duration = Duration::from_secs(300);

pub struct Watcher {
    folders: Vec<PathBuf>,
    /// The tip of each repository when it was last reported. `None` if it could not be read.
    tips: HashMap<PathBuf, Option<Sha>>,
    /// When each repository that was passed to [`Self::retry_later`] is reported again.
    retry_times: HashMap<PathBuf, Instant>,
    /// How long to sleep before the next check.
    pause: Duration,
}

fn read_tip(folder: &Path) -> Option<Sha> {
    let repository = Repository::open(folder).ok()?;
    super::branch_to_import(&repository)
        .ok()
        .map(|(_, tip)| tip)
}

impl Watcher {
    pub fn new(folders: Vec<PathBuf>) -> Self {
        Self {
            folders,
            tips: HashMap::new(),
            retry_times: HashMap::new(),
            pause: Duration::ZERO,
        }
    }

    /// Waits until some repositories are new or have changed, and returns them.
    pub async fn changed(&mut self) -> Vec<PathBuf> {
        loop {
            tokio::time::sleep(self.pause).await;
            let started = Instant::now();
            let folders = self.folders.clone();
            let found = tokio::task::spawn_blocking(move || {
                let repositories = folders
                    .iter()
                    .flat_map(|folder| git::find_repositories(folder));
                repositories
                    .map(|folder| (read_tip(&folder), folder))
                    .collect::<Vec<_>>()
            });
            let mut changed = Vec::new();
            for (tip, folder) in found.await.unwrap_or_default() {
                let is_due = self
                    .retry_times
                    .get(&folder)
                    .is_some_and(|&at| at <= started);
                if self.tips.insert(folder.clone(), tip.clone()) != Some(tip) || is_due {
                    self.retry_times.remove(&folder);
                    changed.push(folder);
                }
            }
            self.pause = MIN_INTERVAL.max(started.elapsed() * IDLE_FACTOR);
            if !changed.is_empty() {
                return changed;
            }
        }
    }

    /// Reports a repository again after a while, even if it does not change.
    pub fn retry_later(&mut self, folder: PathBuf) {
        self.retry_times
            .insert(folder, Instant::now() + RETRY_INTERVAL);
    }
}
