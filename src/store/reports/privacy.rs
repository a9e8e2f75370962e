//! The privacy rule of a [`Scope`].
//!
//! A figure is about a person if it carries their name, is filtered by their name, or describes a
//! team too small to hide them. So the rule is enforced in three ways:
//!
//! - Every query that selects a name includes [`Scope::name_is_visible`]. A hidden name is null.
//! - Every query that takes a [`Filter`] first calls [`Scope::authorize`].
//! - A search reads only titles, because descriptions name their authors in trailers.

use super::{Bots, Filter, Scope, TeamFilter};
use crate::model::{ContributorId, MIN_ACTIVE_PEOPLE};
use crate::store::sql::{Sql, sql};
use crate::store::{Result, StoreError};

/// Whose individual figures a caller may see.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Individuals {
    Everyone,
    Only(ContributorId),
    Nobody,
}

/// Why a request was refused. No message depends on whether a person exists.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Hidden {
    #[error(
        "figures about this person or about individuals are hidden by the setting individual_figures; ask for teams or repositories instead"
    )]
    Person,
    #[error(
        "a team's figures need {MIN_ACTIVE_PEOPLE} active people, because of the setting individual_figures; choose a longer period, fewer filters or a parent team"
    )]
    SmallTeam,
}

impl Scope {
    pub fn with_individuals(self, individuals: Individuals) -> Self {
        Self {
            individuals,
            ..self
        }
    }

    pub fn shows_everyone(&self) -> bool {
        self.individuals == Individuals::Everyone
    }

    /// The one person whose figures the caller may see, if they may not see everyone's.
    pub fn only_person(&self) -> Option<ContributorId> {
        match self.individuals {
            Individuals::Only(person) => Some(person),
            Individuals::Everyone | Individuals::Nobody => None,
        }
    }

    /// Fails unless the caller may see everyone. Call it in a report that lists or ranks people.
    pub fn require_everyone(&self) -> Result<()> {
        match self.shows_everyone() {
            true => Ok(()),
            false => Err(StoreError::Hidden(Hidden::Person)),
        }
    }

    /// True if the figures of a team with this many active people may be shown.
    pub fn shows_team_of_size(&self, active_people: usize) -> bool {
        self.shows_everyone() || active_people >= MIN_ACTIVE_PEOPLE
    }

    /// A condition that is true if the person whose id is in this column may be named.
    pub(super) fn name_is_visible(&self, column: &'static str) -> Sql {
        match self.individuals {
            Individuals::Everyone => sql!("TRUE"),
            Individuals::Only(person) => sql!(column).text("=").integer(person.0),
            Individuals::Nobody => sql!("FALSE"),
        }
    }

    /// Fails if the caller may not see this person. `None` stands for an unknown username, which
    /// must fail like a hidden one.
    pub(super) fn authorize_person(&self, person: Option<ContributorId>) -> Result<()> {
        match self.individuals {
            Individuals::Only(visible) if person == Some(visible) => Ok(()),
            _ => self.require_everyone(),
        }
    }

    /// Fails if the filter selects a hidden person or a team that is too small. Each team is
    /// checked separately, so that a small one cannot be selected along with a large one.
    pub(super) async fn authorize(&self, filter: &Filter) -> Result<()> {
        if self.shows_everyone() {
            return Ok(());
        }
        if let Some(authors) = &filter.authors {
            return (authors.iter()).try_for_each(|&author| self.authorize_person(Some(author)));
        }
        for team in filter.teams.iter().flat_map(TeamFilter::each_team) {
            let people_in_team = Filter {
                teams: Some(team),
                bots: Bots::Exclude,
                ..filter.clone()
            };
            let active: Vec<ContributorId> =
                sql!("SELECT DISTINCT c.contributor_id FROM changes c")
                    .then(self.where_counted(&people_in_team))
                    .then(sql!("LIMIT ?", MIN_ACTIVE_PEOPLE))
                    .column(&self.store)
                    .await?;
            if !self.shows_team_of_size(active.len()) {
                return Err(StoreError::Hidden(Hidden::SmallTeam));
            }
        }
        Ok(())
    }
}
