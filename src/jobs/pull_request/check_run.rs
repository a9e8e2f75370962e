//! The content of a pull request's check run and comment.

use crate::app::{Context, RepoContext};
use crate::github::{Annotation, CheckRun, Conclusion, ExternalId};
use crate::model::{ChangeId, IndividualFigures, OutcomeKind, PullRequest};
use crate::render::markdown::{self, ScoreContext};
use crate::render::words;
use crate::reports::standing::{self, Standing};
use crate::scoring::findings::Severity;
use crate::scoring::{Outcome, Score};
use crate::store::{Adjustment, Individuals, StoreError};

pub struct Content<'a> {
    repo_ctx: &'a RepoContext,
    pull: &'a PullRequest,
    outcome: &'a Outcome,
    standing: Option<Standing>,
    adjustment: Adjustment,
    details_url: String,
    guide_url: String,
}

impl<'a> Content<'a> {
    pub async fn load(
        context: &Context,
        repo_ctx: &'a RepoContext,
        pull: &'a PullRequest,
        id: ChangeId,
        outcome: &'a Outcome,
    ) -> Result<Self, StoreError> {
        let store = &context.store;
        let mut scope = store.scope(repo_ctx.org.id);
        // Anyone who can read the pull request sees the check run, so it includes individual
        // figures only if they are visible to everyone.
        if repo_ctx
            .settings()
            .individual_figures
            .min(store.max_individual_figures())
            == IndividualFigures::Everyone
        {
            scope = scope.with_individuals(Individuals::Everyone);
        }
        let adjustment = scope.adjustment(id).await?;
        let adjusted_score = adjustment.in_effect().iter().find_map(|entry| entry.score);
        let standing = match outcome {
            Outcome::Scored(score) => {
                standing::load(
                    &scope,
                    id,
                    adjusted_score.unwrap_or(score.score.into()),
                    score.effort.tier,
                )
                .await?
            }
            Outcome::Unscored(..) => None,
        };
        Ok(Self {
            repo_ctx,
            pull,
            outcome,
            standing,
            adjustment,
            details_url: context.change_url(&repo_ctx.org, id),
            guide_url: format!("{}/how-scoring-works", context.config.public_url()),
        })
    }

    fn score_context(&self) -> ScoreContext<'_> {
        ScoreContext {
            is_preview: !self.pull.is_merged(),
            standing: self.standing,
            adjustments: self.adjustment.in_effect(),
            url: self.pull.url.as_deref(),
        }
    }

    pub fn comment(&self) -> String {
        match self.outcome {
            Outcome::Scored(score) => {
                markdown::comment(score, &self.score_context(), &self.details_url)
            }
            Outcome::Unscored(_, reason) => markdown::text(reason),
        }
    }

    /// `audit` is the section about agent configuration, or empty.
    pub fn check_run(&self, audit: &str) -> CheckRun {
        let details_url = &self.details_url;
        let mut run = CheckRun {
            external_id: ExternalId::PullRequest(self.pull.number),
            conclusion: Conclusion::Success,
            title: String::new(),
            summary: String::new(),
            details_url: details_url.clone(),
            annotations: Vec::new(),
        };
        match self.outcome {
            Outcome::Scored(score) => {
                run.title = markdown::title(score, &self.score_context());
                run.summary = markdown::summary(score, &self.score_context());
                run.annotations = annotations(score);
                if !self.repo_ctx.targets_counted_branch(self.pull) {
                    run.summary += &format!(
                        "\nThis does not count in any total, because {} is neither the default branch nor an integration branch.\n",
                        markdown::code(self.pull.target())
                    );
                }
                run.summary += &format!(
                    "\nThis score is not a request for changes. If a file has the wrong class, a dimension is graded unfairly or the credit is wrong, \
                     the author can [flag this score]({details_url}#flags), and an admin can adjust it.\n"
                );
            }
            Outcome::Unscored(kind, reason) => {
                let (conclusion, verdict) = match kind {
                    OutcomeKind::Waiting => (Conclusion::Neutral, "Not graded yet"),
                    OutcomeKind::Failed => (Conclusion::Neutral, "Not graded"),
                    _ => (Conclusion::Skipped, "Not scored"),
                };
                run.conclusion = conclusion;
                run.title = markdown::unscored_title(verdict, reason);
                run.summary = markdown::text(reason) + "\n";
            }
        }
        run.summary += &format!(
            "{audit}\n[Details and history]({details_url}) · [How scoring works]({}) · This check never blocks a merge.\n",
            self.guide_url
        );
        run
    }
}

fn annotations(score: &Score) -> Vec<Annotation> {
    let annotations = score.findings.iter().filter_map(|finding| {
        let line = finding.line.unwrap_or(1).max(1);
        Some(Annotation {
            path: finding.path.clone()?,
            start_line: line,
            end_line: line,
            annotation_level: match finding.id.severity() {
                Severity::Warning => "warning",
                Severity::Notice => "notice",
            },
            title: finding.id.name(),
            message: words::plain(&finding.message),
        })
    });
    annotations.take(CheckRun::MAX_ANNOTATIONS).collect()
}
