//! The Repositories page, with audits and backfill progress, and one repository's page.

use askama::Template;

use super::dashboard::{DashboardPage, PageTitle};
use super::layout::{Tab, render};
use super::notes::ReportHeader;
use super::table::{TableCard, TableRequest};
use super::{Layout, PageError, PageResult, ReportRequest, dates};
use crate::agents::audit::Audit;
use crate::app::admin::scoring::visible_backfills;
use crate::app::backfill::{MAX_BACKFILL_MONTHS, Progress};
use crate::model::RepoId;
use crate::reports::coverage::{RepoCoverage, Source};
use crate::reports::dashboard::Subject;
use crate::reports::{GroupBy, GroupKey, View};

#[derive(Template)]
#[template(path = "repositories.html")]
struct RepositoriesPage<'a> {
    layout: Layout,
    header: ReportHeader,
    table: TableCard,
    is_local: bool,
    has_repositories: bool,
    backfills: Vec<(&'a RepoCoverage, Progress)>,
    agent_files: AgentFiles,
    /// The repositories that the backfill and rescore forms offer.
    active: Vec<&'a RepoCoverage>,
}

impl RepositoriesPage<'_> {
    fn has_running_backfill(&self) -> bool {
        self.backfills
            .iter()
            .any(|(_, progress)| progress.is_running())
    }
}

/// The latest audits of some repositories' agent configuration.
#[derive(Template)]
#[template(path = "parts/agent_files.html")]
pub struct AgentFiles {
    rows: Vec<AuditRow>,
}

struct AuditRow {
    repo: String,
    audit: Option<Audit>,
    audited_on: String,
}

impl AgentFiles {
    async fn load(request: &ReportRequest, view: &View, ids: &[RepoId]) -> Result<Self, PageError> {
        let repos = request.scope().repositories_with_ids(ids).await?;
        let rows = repos.into_iter().map(|repo| AuditRow {
            audit: (repo.audit.as_deref()).and_then(|json| serde_json::from_str(json).ok()),
            audited_on: dates::day(view.zone.date(repo.audited_at.unwrap_or_default())),
            repo: repo.name,
        });
        Ok(Self {
            rows: rows.collect(),
        })
    }
}

pub async fn list_repositories(request: ReportRequest) -> PageResult {
    let mut repos = TableRequest::load(&request, GroupBy::Repository).await?;
    if let Some(csv) = repos.export(&request) {
        return Ok(csv);
    }
    let (layout, header, table) = repos.render(&request, Tab::Repositories).await?;
    let ids_on_page: Vec<RepoId> = (table.table.rows.iter())
        .filter_map(|row| match row.key {
            GroupKey::Repository(id) => Some(id),
            _ => None,
        })
        .collect();
    let selected = repos.view.coverage.repositories();
    let mut progress = visible_backfills(&request.access).await?;
    let backfills = (selected.iter())
        .filter_map(|repo| Some((repo, progress.remove(&repo.id)?)))
        .filter(|(repo, progress)| progress.is_running() || ids_on_page.contains(&repo.id));
    let backfills = backfills.collect();
    render(RepositoriesPage {
        layout,
        header,
        table,
        is_local: request.org().is_local(),
        has_repositories: !selected.is_empty() || request.selection.repos.is_some(),
        backfills,
        agent_files: AgentFiles::load(&request, &repos.view, &ids_on_page).await?,
        active: selected.iter().filter(|repo| repo.is_active).collect(),
    })
}

pub async fn show_repository(mut request: ReportRequest) -> PageResult {
    let name = request.path_param("name").to_owned();
    let breadcrumbs = vec![("Repositories".to_owned(), request.link("/repositories"))];
    request.set_subject(GroupBy::Repository, &name);
    let view = request.view().await?;
    // A name without its owner can match repositories of several owners.
    let found = view.coverage.repositories();
    let repo = found.first().ok_or(PageError::NotFound)?;
    if found.iter().any(|other| other.name != repo.name) {
        return Err(PageError::BadRequest(format!(
            "several repositories are named {name}; add the owner, as in {}",
            repo.name
        )));
    }
    let mut page = DashboardPage::load(&request, &view, Subject::Repository, &repo.name).await?;
    let source = match repo.source {
        Source::Import => "Imported history covers",
        Source::Installation => "Data from GitHub covers",
        Source::Backfill => "Data from GitHub, with its backfill, covers",
    };
    page.title = PageTitle {
        breadcrumbs,
        subtitle: match view.coverage.range() {
            Some(range) => format!("{source} {}.", dates::span(range, &view.zone)),
            None => "No data yet.".to_owned(),
        },
        action: None,
    };
    page.agent_files = Some(AgentFiles::load(&request, &view, &[repo.id]).await?);
    render(page)
}
