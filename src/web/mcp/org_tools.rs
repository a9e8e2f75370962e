//! The tools that read an organization.

use rmcp::model::Tool;
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::ToolError;
use super::schema::{Definition, ResultContent, output_schema, params, tool_result};
use crate::app::access::OrgAccess;
use crate::app::org_settings;
use crate::clock::Time;
use crate::model::ChangeId;
use crate::reports::changes::{self, TeamLookup};
use crate::reports::dashboard::{Dashboard, Subject};
use crate::reports::report::{Report, ReportRow};
use crate::reports::tables::GroupRow;
use crate::reports::{PageRequest, Selection, TimeSelection, View, contributors};
use crate::store::Order;
use crate::web::api::directory::{RepositoryPage, TeamPage};
use crate::web::api::paging::PageParams;
use crate::web::api::pull_requests::{
    PullRequest, PullRequestDetail, PullRequestPage, UNKNOWN_ID, load_detail,
};
use crate::web::api::{ApiError, report};
use crate::web::params::{Count, Params, query_params};
use crate::web::selection_params::{DaysParam, FilterParams, GroupFilterParams, ReportParams};

/// The maximum number of files, and also of findings, in one result.
pub(super) const MAX_FILES: usize = 200;
const MAX_REPORT_ROWS: usize = 400;
const RECENT_CHANGES: usize = 10;
const DEFAULT_DAYS: u32 = 30;
const MAX_DAYS: u32 = 36_500;

#[derive(Debug, Clone, Copy, strum::EnumIter, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum OrgTool {
    GetDashboardOverview,
    GetEngineerVelocity,
    GetReport,
    ListPullRequests,
    GetPullRequest,
    ListTeams,
    ListRepositories,
}

query_params! {
    EngineerParams {
        /// A GitHub login, or a username from `list_pull_requests`.
        username: String,
        /// The length of the period, which ends now.
        #[param(value_type = Option<u64>, minimum = 1, default = 30)]
        days: Count,
    }
}

query_params! {
    IdParam {
        /// The `id` from `list_pull_requests`, not the pull request's number.
        id: String,
    }
}

#[derive(Serialize, ToSchema)]
struct Overview {
    organization: String,
    from: Time,
    to: Time,
    totals: ReportRow,
    /// Null if the data allows no comparison with the period before.
    #[schema(required)]
    comparison: Option<Comparison>,
    /// `teams` and `repositories` each list the eight with the most points.
    teams: Vec<ReportRow>,
    repositories: Vec<ReportRow>,
    kinds: Vec<ReportRow>,
    ai: Vec<ReportRow>,
    largest_changes: Vec<PullRequest>,
    /// One warning for each name in the selection that matches nothing.
    warnings: Vec<String>,
}

/// Like for like: only changes whose repository has data in both periods.
#[derive(Serialize, ToSchema)]
struct Comparison {
    current: ReportRow,
    previous: ReportRow,
}

#[derive(Serialize, ToSchema)]
struct EngineerVelocity {
    username: String,
    display_name: String,
    days: u32,
    totals: ReportRow,
    repositories: Vec<String>,
    recent_changes: Vec<PullRequest>,
    /// Their last counted merge, whatever the period.
    last_seen_at: Time,
}

#[derive(Serialize, ToSchema)]
struct TruncatedDetail {
    #[serde(flatten)]
    detail: PullRequestDetail,
    /// How many files are not in `files`.
    files_left_out: usize,
}

impl OrgTool {
    pub fn describe(self) -> Tool {
        let selection = || {
            [
                params::<FilterParams>(),
                params::<DaysParam>(),
                params::<GroupFilterParams>(),
            ]
            .concat()
        };
        let definition = |description, params, output| Definition {
            description,
            params,
            required: &[],
            output,
        };
        let definition = match self {
            Self::GetDashboardOverview => definition(
                "The organization's totals for a period, compared with the period before, with its top teams, repositories and changes. By default the period is the latest 12 weeks or 12 months that have data.",
                selection(),
                output_schema::<Overview>(ResultContent::Untrusted),
            ),
            Self::GetEngineerVelocity => Definition {
                required: &["username"],
                ..definition(
                    "One person's points, merges and latest changes. Points do not measure reviews, design or help given.",
                    params::<EngineerParams>(),
                    output_schema::<EngineerVelocity>(ResultContent::Untrusted),
                )
            },
            Self::GetReport => definition(
                "Totals by team, repository, contributor, kind of work or declared AI, and by period. It covers all time by default, and returns at most 400 rows.",
                [params::<ReportParams>(), selection()].concat(),
                output_schema::<Report>(ResultContent::Trusted),
            ),
            Self::ListPullRequests => definition(
                "Scored, merged pull requests and direct commits, newest first, one page at a time.",
                [selection(), params::<PageParams>()].concat(),
                output_schema::<PullRequestPage>(ResultContent::Untrusted),
            ),
            Self::GetPullRequest => Definition {
                required: &["id"],
                ..definition(
                    "One change with the reason for every number in its score, and its 200 largest files.",
                    params::<IdParam>(),
                    output_schema::<TruncatedDetail>(ResultContent::Untrusted),
                )
            },
            Self::ListTeams => definition(
                "The teams, with their parents and dated members.",
                params::<PageParams>(),
                output_schema::<TeamPage>(ResultContent::Trusted),
            ),
            Self::ListRepositories => definition(
                "The repositories, with the period that each one's data covers.",
                params::<PageParams>(),
                output_schema::<RepositoryPage>(ResultContent::Trusted),
            ),
        };
        definition.into_tool(self.into())
    }

    pub(super) async fn call(
        self,
        access: &OrgAccess,
        params: &Params,
    ) -> Result<Value, ToolError> {
        Ok(match self {
            Self::GetDashboardOverview => {
                tool_result(overview(access, params).await?, ResultContent::Untrusted)
            }
            Self::GetEngineerVelocity => tool_result(
                engineer_velocity(access, params).await?,
                ResultContent::Untrusted,
            ),
            Self::GetReport => {
                let report = report::load(access, params).await?;
                if report.rows.len() > MAX_REPORT_ROWS {
                    return Err(ToolError(format!(
                        "the report has {} rows, and the limit is {MAX_REPORT_ROWS}; use a longer interval or a narrower selection",
                        report.rows.len()
                    )));
                }
                tool_result(report, ResultContent::Trusted)
            }
            Self::ListPullRequests => tool_result(
                PullRequestPage::load(access.scope(), params).await?,
                ResultContent::Untrusted,
            ),
            Self::GetPullRequest => {
                let id = IdParam::parse(params)?.id.and_then(|id| id.parse().ok());
                let mut detail =
                    load_detail(access.scope(), ChangeId(id.ok_or(UNKNOWN_ID)?)).await?;
                let files_left_out = detail.files.len().saturating_sub(MAX_FILES);
                detail
                    .files
                    .sort_by_key(|file| std::cmp::Reverse(file.effective_lines));
                detail.files.truncate(MAX_FILES);
                detail.findings.truncate(MAX_FILES);
                tool_result(
                    TruncatedDetail {
                        detail,
                        files_left_out,
                    },
                    ResultContent::Untrusted,
                )
            }
            Self::ListTeams => tool_result(
                TeamPage::load(access, params).await?,
                ResultContent::Trusted,
            ),
            Self::ListRepositories => tool_result(
                RepositoryPage::load(access, params).await?,
                ResultContent::Trusted,
            ),
        })
    }
}

async fn overview(access: &OrgAccess, params: &Params) -> Result<Overview, ApiError> {
    let scope = access.scope();
    let settings = org_settings::current(access).await?;
    let view = View::load(
        scope,
        &params.page_selection(settings.settings(), scope.now())?,
    )
    .await?;
    let dashboard = Dashboard::load(scope, &view, Subject::Organization).await?;
    let teams = TeamLookup::load(scope, &view.zone).await?;
    let rows = |rows: &[GroupRow]| {
        rows.iter()
            .map(|row| ReportRow::new(Some(&row.group), &row.totals))
            .collect()
    };
    let largest = dashboard.largest.into_iter();
    Ok(Overview {
        organization: access.org().name.clone(),
        from: view.range.from,
        to: view.range.to,
        totals: ReportRow::new(None, &dashboard.summary.total),
        comparison: dashboard.summary.compared.map(|compared| Comparison {
            current: ReportRow::new(None, &compared.current),
            previous: ReportRow::new(None, &compared.previous),
        }),
        teams: rows(&dashboard.teams.rows),
        repositories: rows(&dashboard.repositories.rows),
        kinds: rows(&dashboard.kinds),
        ai: rows(&dashboard.ai),
        largest_changes: largest
            .map(|change| teams.add_teams(change).into())
            .collect(),
        warnings: view.unmatched.iter().map(ToString::to_string).collect(),
    })
}

async fn engineer_velocity(
    access: &OrgAccess,
    params: &Params,
) -> Result<EngineerVelocity, ApiError> {
    let params = EngineerParams::parse(params)?;
    let days = params
        .days
        .map_or(DEFAULT_DAYS, |days| days.0.min(MAX_DAYS));
    let username = params.username.unwrap_or_default();
    let selection = Selection {
        time: TimeSelection::LastDays(days),
        authors: Some(vec![username.clone()]),
        ..Selection::default()
    };
    let summary = contributors::summary(access.scope(), &selection, &username).await?;
    let summary = summary.ok_or(ApiError::NotFound(
        "contributor not found; get_report with group_by=contributor lists everyone",
    ))?;
    let page = PageRequest {
        after: None,
        limit: RECENT_CHANGES,
    };
    let recent = changes::list(access.scope(), &selection, Order::Newest, page).await?;
    Ok(EngineerVelocity {
        display_name: summary.contributor.name().to_owned(),
        last_seen_at: summary.contributor.last_seen_at,
        username: summary.contributor.login,
        days,
        totals: ReportRow::new(None, &summary.totals),
        repositories: summary.repositories,
        recent_changes: recent.items.into_iter().map(PullRequest::from).collect(),
    })
}
