//! The card that tries unsaved settings on past changes.

use std::sync::Arc;

use crate::app::access::AdminAccess;
use crate::app::admin::scoring::forecast_rescore;
use crate::model::Repo;
use crate::reports::trial::{self, List, Trial, TriedLine};
use crate::scoring::classes::Classification;
use crate::scoring::settings::Rules;
use crate::store::{Filter, GradeCache};
use crate::web::pages::scoring_actions::parse_range;
use crate::web::pages::{OrgRequest, PageError};
use crate::web::params::Params;

pub struct TrialCard {
    /// The period, the repository and the path, as they were submitted.
    pub form: Params,
    pub repos: Vec<Repo>,
    pub result: Option<TrialResult>,
}

pub struct TrialResult {
    /// The path that was entered, with its class under the unsaved settings.
    pub path: Option<(String, Classification)>,
    pub trial: Trial,
    /// What a rescore of the same changes would cost.
    pub cost: String,
    shows_authors: bool,
}

impl TrialCard {
    pub async fn new(request: &OrgRequest) -> Result<Self, PageError> {
        let mut repos = request.scope().repositories().await?;
        repos.retain(|repo| repo.is_active);
        Ok(Self {
            form: request.params().only(&["repo", "since", "until", "path"]),
            repos,
            result: None,
        })
    }

    pub async fn run(
        &mut self,
        request: &OrgRequest,
        admin: &AdminAccess,
        rules: Rules,
    ) -> Result<(), PageError> {
        let selection = parse_range(&self.form, admin).await?;
        let filter = Filter {
            repos: selection.repo.map(|repo| vec![repo]),
            from: selection.since,
            to: selection.until,
            ..Filter::default()
        };
        let rules = Arc::new(rules);
        let repo = self
            .repos
            .iter()
            .find(|repo| Some(repo.id) == selection.repo);
        let repo_rules = repo.map_or(rules.clone(), |repo| rules.for_repository(&repo.name));
        let saved = request.current.settings();
        let needs_regrade = saved.guidelines != rules.settings().guidelines
            || saved.model != rules.settings().model;
        let forecast =
            forecast_rescore(request.services(), admin, selection, GradeCache::Reuse).await?;
        let trial = Trial::new(
            request.current.rules.clone(),
            rules,
            request.org().is_local(),
        );
        self.result = Some(TrialResult {
            path: trial::classify_path(&repo_rules, self.form.raw("path")),
            trial: trial.run(request.scope(), &filter).await?,
            cost: match forecast {
                None => "A rescore is free, because the built-in estimator is used.".to_owned(),
                Some(_) if needs_regrade => "A new model or new guidelines need a model call for every change. The cost is shown before the rescore starts.".to_owned(),
                Some(_) => "A change needs a model call if one of its files gets another class. The cost is shown before the rescore starts.".to_owned(),
            },
            shows_authors: request.scope().shows_everyone(),
        });
        Ok(())
    }
}

impl TrialResult {
    /// Says why a line matched nothing. Returns `None` if it matched something.
    pub fn warning(&self, line: &TriedLine) -> Option<&'static str> {
        (line.changes == 0).then_some(match line.list {
            List::ExcludeAuthors if !self.shows_authors => {
                "Cannot be tested, because individual figures are hidden"
            }
            List::ExcludeLabels if self.trial.with_labels == 0 => {
                "Cannot be tested, because these changes have no stored labels"
            }
            _ => "Matches nothing",
        })
    }
}
