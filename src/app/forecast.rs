//! The likely number of model calls, and their cost, before a backfill or a rescore starts.

use std::collections::HashMap;

use super::context::Context;
use crate::clock::Time;
use crate::github::{Client, GitHubError, Priority, SearchScope};
use crate::llm::{Models, Usage};
use crate::model::{Org, OutcomeKind, Repo, RepoName, Settings};
use crate::render::words::{dollars, thousands};
use crate::scoring::{Grader, RULES_VERSION};
use crate::store::{GradeCache, GradeGroup, RescoreSelection, Store, StoreError};
use crate::text::pluralize;

/// The token usage that is assumed until an organization has model replies to measure. A forecast
/// says when it uses these values.
const ASSUMED_INPUT_TOKENS: u64 = 10_000;
const ASSUMED_OUTPUT_TOKENS: u64 = 1_500;
/// GitHub allows 30 searches a minute, so more repositories than this are counted in one search.
const MAX_REPOSITORY_SEARCHES: usize = 10;

#[derive(Debug, Clone)]
pub struct Forecast {
    /// `None` if the changes could not be counted.
    pub calls: Option<u64>,
    /// How the calls were counted, or why they could not be.
    method: String,
    model: String,
    /// `None` if the model's price is unknown.
    cost_per_call: Option<f64>,
    /// How many replies the cost is based on. `None` if it is based on the assumed usage.
    measured_replies: Option<u64>,
    /// `None` if there is no budget.
    budget_left: Option<f64>,
}

impl Forecast {
    /// Returns the forecast as sentences, the most important first.
    pub fn sentences(&self) -> Vec<String> {
        let model = &self.model;
        let total_cost = self.calls.zip(self.cost_per_call);
        let total_cost = total_cost.map(|(calls, cost)| calls as f64 * cost);
        let headline = match (self.calls, total_cost) {
            (None, _) => format!("The number of calls to {model} is unknown."),
            (Some(0), _) => format!("This will probably make no calls to {model}."),
            (Some(calls), None) => format!("Expect about {} to {model}.", pluralize(calls, "call")),
            (Some(calls), Some(total_cost)) => format!(
                "Expect about {} to {model}, costing about {}.",
                pluralize(calls, "call"),
                dollars(total_cost)
            ),
        };
        let price = match (self.cost_per_call, self.measured_replies) {
            (None, _) => {
                "The model's price is unknown, so no budget limits these calls.".to_owned()
            }
            (Some(cost), Some(replies)) => format!(
                "One call costs about {}, based on this organization's last {}.",
                dollars(cost),
                pluralize(replies, "call")
            ),
            (Some(cost), None) => format!(
                "One call costs about {}, assuming {} input tokens and {} output tokens.",
                dollars(cost),
                thousands(ASSUMED_INPUT_TOKENS),
                thousands(ASSUMED_OUTPUT_TOKENS)
            ),
        };
        let budget = self.budget_left.filter(|_| self.cost_per_call.is_some());
        let budget = budget.map(|left| {
            let consequence = if total_cost.is_some_and(|cost| cost > left) {
                ", so some changes will wait for a higher budget or for next month"
            } else {
                ""
            };
            format!(
                "{} of this month's budget is left{consequence}.",
                dollars(left)
            )
        });
        let sentences = [headline, self.method.clone(), price];
        sentences.into_iter().chain(budget).collect()
    }
}

/// Returns `None` if the estimator grades, which costs nothing.
pub async fn rescore(
    context: &Context,
    org: &Org,
    selection: RescoreSelection,
    cache: GradeCache,
) -> Result<Option<Forecast>, StoreError> {
    let Some(forecaster) = Forecaster::new(context, org).await? else {
        return Ok(None);
    };
    Ok(Some(forecaster.rescore(selection, cache).await?))
}

/// Returns `None` if the estimator grades, which costs nothing.
pub async fn backfill(
    context: &Context,
    org: &Org,
    repos: &[Repo],
    since: Time,
) -> Result<Option<Forecast>, StoreError> {
    let Some(forecaster) = Forecaster::new(context, org).await? else {
        return Ok(None);
    };
    let installed = context.app().await?.zip(org.installation_id);
    let client = installed.map(|(app, id)| app.installation(id, Priority::Live));
    Ok(Some(
        forecaster.backfill(client.as_ref(), repos, since).await?,
    ))
}

struct Forecaster<'a> {
    store: &'a Store,
    org: &'a Org,
    settings: Settings,
    models: Models,
}

impl<'a> Forecaster<'a> {
    async fn new(context: &'a Context, org: &'a Org) -> Result<Option<Self>, StoreError> {
        let store = &context.store;
        let settings = store.settings(org).await?.settings().clone();
        let models = context.models(org, &settings)?;
        Ok(models.map(|models| Self {
            store,
            org,
            settings,
            models,
        }))
    }

    async fn rescore(
        &self,
        selection: RescoreSelection,
        cache: GradeCache,
    ) -> Result<Forecast, StoreError> {
        let mut same_settings_by_version = HashMap::new();
        let mut changes = 0;
        let mut calls = 0;
        let mut outdated_grades = 0;
        let mut patterns_changed = false;
        for group in self.store.grade_groups(self.org.id, selection).await? {
            let version = group.settings_version;
            let has_same_settings = match same_settings_by_version.get(&version) {
                Some(&has_same_settings) => has_same_settings,
                None => self.has_same_grading_settings(version).await?,
            };
            if same_settings_by_version
                .insert(version, has_same_settings)
                .is_none()
            {
                patterns_changed |= !self.has_same_file_patterns(version).await?;
            }
            changes += group.changes.unsigned_abs();
            if self.needs_call(&group, cache, has_same_settings) {
                calls += group.changes.unsigned_abs();
            } else if group.outcome == OutcomeKind::Scored
                && group.grader != Grader::ESTIMATE
                && group.rules_version < i64::from(RULES_VERSION)
            {
                outdated_grades += group.changes.unsigned_abs();
            }
        }
        let rule = match cache {
            GradeCache::Reuse => {
                "A diff that has a grade from the same model and guidelines keeps it"
            }
            GradeCache::Refresh => "Each diff gets a new grade",
        };
        let mut method = format!(
            "The rescore covers {}. {rule}, and a skipped change needs a call only if it now counts.",
            pluralize(changes, "change")
        );
        if patterns_changed {
            method += " The patterns have changed, so a change also needs a call if one of its files has another class now.";
        }
        if outdated_grades > 0 {
            method += &format!(
                " Older rules scored {}, of which those with only tests, a notebook, or a file whose class has changed need a call too.",
                pluralize(outdated_grades, "change")
            );
        }
        self.with_cost(Some(calls), method).await
    }

    /// True if the settings that are part of a grade's key have not changed since that version.
    async fn has_same_grading_settings(&self, version: i64) -> Result<bool, StoreError> {
        let rules = self.store.settings_at(self.org.id, version).await?;
        let rules = rules.unwrap_or_default();
        let earlier = rules.settings();
        Ok(earlier.guidelines.trim() == self.settings.guidelines.trim()
            && earlier.model == self.settings.model)
    }

    /// True if the settings that decide a file's class have not changed since that version.
    async fn has_same_file_patterns(&self, version: i64) -> Result<bool, StoreError> {
        let patterns = |settings: &Settings| {
            let lists = [
                &settings.artifact_patterns,
                &settings.exclude_files,
                &settings.repository_artifact_patterns,
                &settings.repository_exclude_files,
            ];
            (settings.extended_artifacts, lists.map(Clone::clone))
        };
        let rules = self.store.settings_at(self.org.id, version).await?;
        Ok(patterns(rules.unwrap_or_default().settings()) == patterns(&self.settings))
    }

    fn needs_call(&self, group: &GradeGroup, cache: GradeCache, has_same_settings: bool) -> bool {
        let is_estimate = group.grader == Grader::ESTIMATE;
        let grader = format!(
            "{}/{}",
            self.models.registration.name,
            self.models.primary()
        );
        match group.outcome {
            OutcomeKind::Waiting | OutcomeKind::Failed | OutcomeKind::Paused => true,
            OutcomeKind::Withdrawn => false,
            // A revert or a repeat is graded before it is skipped, and keeps its grader.
            OutcomeKind::Skipped if group.grader.is_empty() => false,
            OutcomeKind::Scored | OutcomeKind::Skipped => match cache {
                GradeCache::Refresh => true,
                GradeCache::Reuse if is_estimate => !group.is_imported,
                GradeCache::Reuse => !(has_same_settings && is_same_model(&group.grader, &grader)),
            },
        }
    }

    /// `client` is `None` if this process has no App credentials.
    async fn backfill(
        &self,
        client: Option<&Client>,
        repos: &[Repo],
        since: Time,
    ) -> Result<Forecast, StoreError> {
        let merged = match client {
            Some(client) => {
                let merged = self.count_merged(client, repos, since).await;
                merged.map_err(|error| error.to_string())
            }
            None => Err("the GitHub App is not configured here".to_owned()),
        };
        let ids: Vec<_> = repos.iter().map(|repo| repo.id).collect();
        let settled = self
            .store
            .count_settled_pull_requests(self.org.id, &ids, since)
            .await?;
        let mut method = match &merged {
            Ok(merged) => format!(
                "GitHub's search finds {} merged since {}, and {settled} of them already count. \
                 Those that the settings exclude need no call.",
                pluralize(*merged, "pull request"),
                since.date()
            ),
            Err(error) => format!("The pull requests could not be counted: {error}."),
        };
        if self.settings.score_direct_commits {
            method += " Direct commits are not included, and need one call each.";
        }
        let calls = merged.ok().map(|merged| merged.saturating_sub(settled));
        self.with_cost(calls, method).await
    }

    async fn count_merged(
        &self,
        client: &Client,
        repos: &[Repo],
        since: Time,
    ) -> Result<u64, GitHubError> {
        if repos.len() > MAX_REPOSITORY_SEARCHES {
            let account = SearchScope::Account(&self.org.name);
            return client.count_merged_pull_requests(account, since).await;
        }
        let mut merged = 0;
        for repo in repos {
            let name = RepoName(repo.name.clone());
            let scope = SearchScope::Repository(&name);
            merged += client.count_merged_pull_requests(scope, since).await?;
        }
        Ok(merged)
    }

    async fn with_cost(&self, calls: Option<u64>, method: String) -> Result<Forecast, StoreError> {
        let recent = self.store.recent_usage(self.org.id).await?;
        let assumed = Usage {
            input: ASSUMED_INPUT_TOKENS,
            output: ASSUMED_OUTPUT_TOKENS,
            ..Usage::default()
        };
        let usage = recent.map_or(assumed, |recent| recent.usage);
        let model = self.models.primary().as_str();
        let budget = self.settings.monthly_budget_usd;
        let spent = self.store.spend_this_month(self.org.id).await?.cost_usd();
        Ok(Forecast {
            calls,
            method,
            model: model.to_owned(),
            cost_per_call: self.models.cost_usd(model, usage),
            measured_replies: recent.map(|recent| recent.replies),
            budget_left: (budget > 0.0).then(|| (budget - spent).max(0.0)),
        })
    }
}

/// True if `answered` is the `requested` model. A provider may answer under a dated form of the id,
/// but any other suffix, as in `gpt-5-mini`, names another model.
fn is_same_model(answered: &str, requested: &str) -> bool {
    let is_date = |suffix: &str| {
        let digits = suffix
            .strip_prefix(['-', '@'])
            .and_then(|date| date.get(..4));
        digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
    };
    (answered.strip_prefix(requested)).is_some_and(|suffix| suffix.is_empty() || is_date(suffix))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dated_id_is_the_same_model() {
        for answered in ["gpt-5", "gpt-5-2025-08-07", "gpt-5@20250807"] {
            assert!(is_same_model(answered, "gpt-5"), "{answered}");
        }
    }

    #[test]
    fn an_id_with_another_suffix_is_another_model() {
        for answered in ["gpt-5-mini", "gpt-5-mini-2025-08-07", "gpt-5.1", "gpt-5-5"] {
            assert!(!is_same_model(answered, "gpt-5"), "{answered}");
        }
    }
}
