//! What settings would do, before they are saved. Source code is not stored, so this goes by paths.

use crate::scoring::classes::{Classifier, Verdict};
use crate::scoring::settings::Rules;
use crate::store::{Filter, Listed, Order};
use crate::web::pages::{PageError, Reader};

const RECENT: usize = 100;
const MAX_TRIED: usize = 20_000;
const MAX_SHOWN: usize = 200;
const MAX_PATH_BYTES: usize = 4_096;

pub struct Trial {
    /// The path that was tried, and its class.
    pub path: Option<(String, Verdict)>,
    pub changes: usize,
    pub files: usize,
    pub matched: usize,
    pub shown: Vec<Match>,
}

pub struct Match {
    pub work: Listed,
    pub path: String,
    pub before: Verdict,
    pub after: Verdict,
}

impl Trial {
    pub async fn run(reader: &Reader, typed: Rules, path: String) -> Result<Self, PageError> {
        let (mut recent, mut files) = (Vec::new(), 0);
        for work in reader
            .scope
            .list(&Filter::default(), Order::Newest, None, RECENT)
            .await?
        {
            let latest = reader.scope.latest_score(work.id).await?;
            let paths = latest
                .into_iter()
                .flat_map(|stored| stored.score.files)
                .map(|file| file.path);
            let paths = Vec::from_iter(paths.take(MAX_TRIED - files));
            files += paths.len();
            recent.push((work, paths));
        }
        let saved = reader.current.rules.clone();
        let run = move || {
            let (before, after) = (Classifier::new(&saved, &[]), Classifier::new(&typed, &[]));
            let each = recent
                .iter()
                .flat_map(|(work, paths)| paths.iter().map(move |path| (work, path)));
            let mut shown = Vec::from_iter(each.filter_map(|(work, path)| {
                let (before, after) = (before.classify_path(path), after.classify_path(path));
                (before.class != after.class || typed.names(path)).then(|| Match {
                    work: work.clone(),
                    path: path.clone(),
                    before,
                    after,
                })
            }));
            let matched = shown.len();
            shown.sort_by_key(|found| found.before.class == found.after.class);
            shown.truncate(MAX_SHOWN);
            let path = crate::scoring::text::head(path.trim(), MAX_PATH_BYTES).replace('\\', "/");
            let path = Some(path.trim_start_matches("./").trim_start_matches('/'))
                .filter(|path| !path.is_empty());
            let path = path.map(|path| (path.to_owned(), after.classify_path(path)));
            Self {
                path,
                changes: recent.len(),
                files,
                matched,
                shown,
            }
        };
        Ok(tokio::task::spawn_blocking(run).await?)
    }
}
