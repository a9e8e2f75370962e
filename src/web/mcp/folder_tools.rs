//! The tools that read the working folder. They need no database.

use std::sync::Arc;

use rmcp::model::Tool;
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::org_tools::MAX_FILES;
use super::schema::{Definition, ResultContent, output_schema, params, tool_result};
use super::{Folder, ToolError};
use crate::agents::audit::audit;
use crate::app::access::OrgAccess;
use crate::app::org_settings;
use crate::git::{self, Repository};
use crate::grading;
use crate::llm::Ledger;
use crate::render::words;
use crate::scoring::change::Change;
use crate::scoring::effort::Effort;
use crate::scoring::findings::Finding;
use crate::scoring::rubric::Rubric;
use crate::scoring::settings::Rules;
use crate::scoring::{Grader, Measured, ScoredFile, diff, measure};
use crate::web::params::{Params, query_params};

#[derive(Debug, Clone, Copy, strum::EnumIter, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum FolderTool {
    ScoreChange,
    AuditAgentConfig,
}

query_params! {
    ScoreParams {
        /// One commit, or a range such as `main..HEAD`. By default, this branch against the default branch.
        revision: String,
        /// A unified diff to score instead, such as the output of `git diff HEAD` for uncommitted work.
        diff: String,
    }
}

#[derive(Serialize, ToSchema)]
struct ChangeScore {
    /// What was scored.
    scored: String,
    score: u32,
    exact_score: f64,
    base_score: u32,
    /// How the score follows from the base and the size.
    explanation: String,
    summary: String,
    rubric: Rubric,
    effort: Effort,
    /// The 200 files with the most effective lines.
    files: Vec<ScoredFile>,
    files_left_out: usize,
    findings: Vec<Finding>,
    grader: Grader,
}

#[derive(Serialize, ToSchema)]
struct AgentAudit {
    has_agent_files: bool,
    /// From 0 to 100.
    score: u32,
    grade: String,
    /// Sorted by points lost, largest first.
    failed_checks: Vec<FailedCheck>,
}

#[derive(Serialize, ToSchema)]
struct FailedCheck {
    id: String,
    name: String,
    earned_points: u32,
    max_points: u32,
    detail: String,
    suggestion: Option<String>,
}

impl FolderTool {
    pub fn describe(self) -> Tool {
        let (description, params, output) = match self {
            Self::ScoreChange => (
                "Scores committed work in the working folder, or a diff, as a pull request would be scored. A score describes size and complexity, and is not a target: do not add code to raise it.",
                params::<ScoreParams>(),
                output_schema::<ChangeScore>(ResultContent::Untrusted),
            ),
            Self::AuditAgentConfig => (
                "Audits the working folder's instructions for agents, such as AGENTS.md and skills, and lists what to fix.",
                Vec::new(),
                output_schema::<AgentAudit>(ResultContent::Untrusted),
            ),
        };
        Definition {
            description,
            params,
            required: &[],
            output,
        }
        .into_tool(self.into())
    }

    pub(super) async fn call(
        self,
        folder: &Folder,
        access: Option<&OrgAccess>,
        params: &Params,
    ) -> Result<Value, ToolError> {
        Ok(match self {
            Self::ScoreChange => tool_result(
                score(folder, access, params).await?,
                ResultContent::Untrusted,
            ),
            Self::AuditAgentConfig => {
                tool_result(audit_folder(folder).await?, ResultContent::Untrusted)
            }
        })
    }
}

/// Runs blocking git calls on another thread, so that the server keeps responding.
async fn run_blocking<T: Send + 'static>(
    work: impl FnOnce() -> anyhow::Result<T> + Send + 'static,
) -> Result<T, ToolError> {
    let result = tokio::task::spawn_blocking(work).await;
    let result = result
        .map_err(anyhow::Error::from)
        .and_then(|result| result);
    result.map_err(|error| ToolError(format!("{error:#}")))
}

async fn score(
    folder: &Folder,
    access: Option<&OrgAccess>,
    params: &Params,
) -> Result<ChangeScore, ToolError> {
    let rules = match (&folder.rules, access) {
        (Some(rules), _) => rules.clone(),
        (None, Some(access)) => org_settings::current(access).await?.rules,
        (None, None) => Arc::default(),
    };
    let ScoreParams { revision, diff } = ScoreParams::parse(params)?;
    // A diff's last line may be a space, so it is not trimmed.
    let diff = diff.map(|_| params.raw("diff").to_owned());
    let guidelines = rules.settings().guidelines.clone();
    let path = folder.path.clone();
    let (scored, measured) =
        run_blocking(move || measure_change(&path, revision, diff, &rules)).await?;
    let graded = grading::score_with_retries(
        folder.models.as_ref(),
        &measured,
        &guidelines,
        &mut Ledger::default(),
    )
    .await;
    let score = graded.map_err(|failure| {
        ToolError(format!("not graded: {failure}. {}", failure.kind.remedy()))
    })?;
    Ok(ChangeScore {
        scored,
        explanation: format!("{}. {}", words::arithmetic(&score), words::effort(&score)),
        files: words::files_by_effective_lines(&score)
            .into_iter()
            .take(MAX_FILES)
            .cloned()
            .collect(),
        files_left_out: score.files.len().saturating_sub(MAX_FILES),
        score: score.score,
        exact_score: score.exact_score,
        base_score: score.base_score,
        summary: score.summary,
        rubric: score.rubric,
        effort: score.effort,
        findings: score.findings.into_iter().take(MAX_FILES).collect(),
        grader: score.grader,
    })
}

/// Returns a description of the change, and its measurements.
fn measure_change(
    folder: &std::path::Path,
    revision: Option<String>,
    diff: Option<String>,
    rules: &Arc<Rules>,
) -> anyhow::Result<(String, Measured)> {
    let repository = Repository::open(folder);
    let rules = repository.as_ref().map_or(rules.clone(), |found| {
        rules.for_repository(&found.origin().name)
    });
    if let Some(diff) = diff {
        anyhow::ensure!(revision.is_none(), "pass either revision or diff, not both");
        let change = Change {
            files: diff::parse_file(diff.as_bytes())?,
            ..Change::default()
        };
        return Ok(("the given diff".to_owned(), measure(change, &rules)));
    }
    let repository = repository?;
    let span = repository.span(revision.as_deref())?;
    let change = repository.reader().change(&span, &rules)?;
    Ok((
        format!("{span}, without uncommitted changes"),
        measure(change, &rules),
    ))
}

async fn audit_folder(folder: &Folder) -> Result<AgentAudit, ToolError> {
    let path = folder.path.clone();
    let audit = run_blocking(move || Ok(audit(&git::view_of_folder(&path)?, &[]))).await?;
    let failed = audit.failed_checks().into_iter().map(|check| FailedCheck {
        id: check.id.clone(),
        name: check.name.clone(),
        earned_points: check.earned_points,
        max_points: check.max_points,
        detail: check.detail.clone(),
        suggestion: check.suggestion.clone(),
    });
    Ok(AgentAudit {
        has_agent_files: audit.has_agent_files(),
        score: audit.score,
        grade: audit.grade.into(),
        failed_checks: failed.collect(),
    })
}
