//! The pages that explain scoring and privacy to the people who are scored.

use askama::Template;

use super::layout::{Tab, render};
use super::{Layout, OrgRequest, PageResult};
use crate::model::{IndividualFigures, MIN_ACTIVE_PEOPLE};
use crate::render::context;
use crate::scoring::effort::Tier;
use crate::scoring::rubric::Dimension;

#[derive(Template)]
#[template(path = "how_scoring_works.html")]
struct ScoringGuide {
    layout: Layout,
    highlighted_tier: Option<Tier>,
}

const TITLE: &str = "How scoring works";

/// Shows the guide without a session, because check runs link to it and it contains no data.
pub async fn show_public_guide() -> PageResult {
    let layout = Layout::anonymous(TITLE);
    render(ScoringGuide {
        layout,
        highlighted_tier: None,
    })
}

pub async fn show_guide(request: OrgRequest) -> PageResult {
    let layout = request.layout(Tab::None, TITLE);
    render(ScoringGuide {
        layout,
        highlighted_tier: None,
    })
}

#[derive(Template)]
#[template(path = "privacy.html")]
struct PrivacyPage {
    layout: Layout,
    level: IndividualFigures,
    max_individual_figures: IndividualFigures,
}

pub async fn show_privacy(request: OrgRequest) -> PageResult {
    render(PrivacyPage {
        layout: request.layout(Tab::None, "Who can see your figures"),
        level: request.access.individual_figures(),
        max_individual_figures: request.access.max_individual_figures(),
    })
}
