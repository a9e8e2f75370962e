//! The page of one pull request or commit, which explains its score.

use askama::Template;

use super::chart::Gauge;
use super::disputes::DisputeSection;
use super::layout::{Tab, render};
use super::pager::Pager;
use super::{AdminRequest, Layout, OrgRequest, PageError, PageResult};
use crate::app::admin::model;
use crate::app::rescore;
use crate::model::{ChangeId, ChangeState, FlagState, MAX_NOTE_CHARS, OutcomeKind};
use crate::net;
use crate::render::work::{self, WorkFact};
use crate::render::{context, words};
use crate::reports::changes::{self, ChangeDetail, ScoreRevision};
use crate::reports::standing::{self, Standing};
use crate::reports::totals::percent;
use crate::scoring::effort::Tier;
use crate::scoring::findings::Severity;
use crate::scoring::{Score, ScoredFile};
use crate::store::{ChangeSummary, NamedPerson, ParticipantRole, RescoreSelection, StoredScore};

const FILES_PER_PAGE: usize = 500;

#[derive(Template)]
#[template(path = "pull_request.html")]
struct ChangePage<'a> {
    layout: Layout,
    change: &'a ChangeSummary,
    /// The change's page on its git host.
    url: Option<&'a str>,
    /// The current score. `None` if the change is not scored.
    current: Option<ScoreBreakdown<'a>>,
    credit: CreditCard<'a>,
    work: Vec<WorkFact>,
    /// Each score, newest first, with its differences from the previous one.
    history: Vec<(&'a StoredScore, String)>,
    standing: Option<Standing>,
    disputes: DisputeSection,
    is_rescoring: bool,
    can_rescore: bool,
    has_model: bool,
}

struct ScoreBreakdown<'a> {
    score: &'a Score,
    settings_version: i64,
    /// Each dimension's gauge, with a description of the dimension.
    dimensions: Vec<(Gauge, &'static str)>,
    files: Vec<&'a ScoredFile>,
    pager: Pager,
}

/// Everyone who is named on the change, by role.
struct CreditCard<'a> {
    writers: Vec<&'a NamedPerson>,
    requesters: Vec<&'a NamedPerson>,
    co_authors: Vec<&'a NamedPerson>,
}

impl<'a> CreditCard<'a> {
    fn new(change: &ChangeSummary, participants: &'a [NamedPerson]) -> Self {
        let with_role = |role| participants.iter().filter(move |named| named.role == role);
        let mut writers: Vec<_> = with_role(ParticipantRole::Writer).collect();
        // Only one writer remains if all of them are identities of one person. That is not shown.
        if writers.len() == 1 {
            writers.clear();
        }
        Self {
            writers,
            requesters: with_role(ParticipantRole::Requester).collect(),
            co_authors: with_role(ParticipantRole::CoAuthor)
                .filter(|named| Some(&named.login) != change.author_login.as_ref())
                .collect(),
        }
    }

    /// Returns each role that somebody has, with its label.
    fn groups(&self) -> Vec<(&'static str, &[&'a NamedPerson])> {
        let mut groups = vec![
            ("Written by", &self.writers[..]),
            ("Requested by", &self.requesters[..]),
            ("Co-authors", &self.co_authors[..]),
        ];
        groups.retain(|(_, people)| !people.is_empty());
        groups
    }

    fn is_empty(&self) -> bool {
        self.groups().is_empty()
    }
}

pub(super) async fn requested_change(request: &OrgRequest) -> Result<ChangeDetail, PageError> {
    let id = request.path_param("id").parse();
    let id = ChangeId(id.map_err(|_| PageError::NotFound)?);
    let detail = changes::detail(request.scope(), id).await?;
    detail.ok_or(PageError::NotFound)
}

fn history_row(revision: &ScoreRevision) -> (&StoredScore, String) {
    let differences = match &revision.differences {
        None => String::new(),
        Some(differences) if differences.is_empty() => "Nothing".to_owned(),
        Some(differences) => differences.join("; "),
    };
    (&revision.stored, differences)
}

fn breakdown<'a>(
    request: &OrgRequest,
    id: ChangeId,
    stored: &'a StoredScore,
) -> Result<ScoreBreakdown<'a>, PageError> {
    let dimensions = stored.score.rubric.marks().map(|(dimension, mark)| {
        (
            Gauge {
                label: dimension.label().to_owned(),
                value: format!("{} / {}", mark.score, mark.max_score),
                percent: percent(mark.score.into(), mark.max_score.into()),
                caption: mark.factors.clone(),
            },
            dimension.meaning(),
        )
    });
    let mut files = words::files_by_effective_lines(&stored.score);
    let path = request.path(&format!("/pull-requests/{id}"));
    Ok(ScoreBreakdown {
        score: &stored.score,
        settings_version: stored.settings_version,
        dimensions: dimensions.collect(),
        pager: Pager::paginate_at(&path, &mut files, FILES_PER_PAGE, request.params(), &[])?,
        files,
    })
}

pub async fn show_pull_request(request: OrgRequest) -> PageResult {
    page(&request, None).await
}

/// Renders the page. If `problem` is set, it is shown and the submitted form keeps its input.
pub(super) async fn page(request: &OrgRequest, problem: Option<String>) -> PageResult {
    let ChangeDetail {
        adjustment,
        change,
        scores,
        participants,
        work,
        is_provisional,
    } = requested_change(request).await?;
    let current = scores.first().filter(|_| change.is_scored());
    let has_model = match request.access.to_admin() {
        Some(admin) => matches!(
            model::configured_models(request.services(), &admin).await,
            Ok(Some(_))
        ),
        None => false,
    };
    let standing = match current.map(|revision| &revision.stored.score) {
        Some(score) => {
            standing::load(request.scope(), change.id, change.score, score.effort.tier).await?
        }
        None => None,
    };
    render(ChangePage {
        standing,
        disputes: DisputeSection::load(request, &change, adjustment, problem).await?,
        is_rescoring: request.is_admin() && rescore::is_running(&request.access, change.id).await?,
        layout: request.layout(Tab::Activity, &change.title),
        url: change.url.as_deref().filter(|url| net::is_web_address(url)),
        current: current
            .map(|revision| breakdown(request, change.id, &revision.stored))
            .transpose()?,
        work: work::facts(&work, is_provisional),
        credit: CreditCard::new(&change, &participants),
        history: scores.iter().map(history_row).collect(),
        can_rescore: request.is_admin()
            && change.state != ChangeState::Closed
            && change.outcome != OutcomeKind::Withdrawn,
        has_model,
        change: &change,
    })
}

pub async fn rescore_pull_request(AdminRequest(request, admin): AdminRequest) -> PageResult {
    let id = requested_change(&request).await?.change.id;
    let selection = RescoreSelection {
        id: Some(id),
        ..RescoreSelection::default()
    };
    let page = format!("/pull-requests/{id}");
    super::scoring_actions::rescore(
        &request,
        &admin,
        selection,
        &format!("{page}/rescore"),
        &page,
    )
    .await
}
