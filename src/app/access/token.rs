//! API tokens: validity, the creator's role, and rate limits.

use std::time::Duration;

use super::{OrgAccess, Principal, RECHECK_INTERVAL, is_allowed};
use crate::app::{Context, Services};
use crate::clock::Time;
use crate::github::{GitHubError, Priority, Role};
use crate::model::{AccountId, Org, OrgState};
use crate::store::{StoreError, Token, TokenCreator};

const ROLE_CHECK_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Debug)]
pub enum TokenError {
    Unknown,
    Revoked,
    Expired,
    OrgDeleted,
    OrgNotAllowed,
    CreatorNotAdmin,
    RateLimited(RateLimited),
    Store(StoreError),
}

impl From<StoreError> for TokenError {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}

/// All values are seconds from now.
#[derive(Debug, Clone, Copy)]
pub struct RateLimited {
    pub retry_after: u64,
    pub minute_window_ends: u64,
    pub day_window_ends: u64,
}

/// Authorizes one request, and counts it towards the organization's rate limits for the endpoint.
pub async fn for_token(
    services: &Services,
    secret: &str,
    endpoint: &str,
) -> Result<OrgAccess, TokenError> {
    let context = services.context();
    let store = &context.store;
    let mut token = store.find_token(secret).await?.ok_or(TokenError::Unknown)?;
    if token.revoked_at.is_some() {
        return Err(TokenError::Revoked);
    }
    if token.has_expired(store.now()) {
        return Err(TokenError::Expired);
    }
    let org = store
        .org(token.org_id.ok_or(TokenError::OrgDeleted)?)
        .await?;
    let org = org.ok_or(TokenError::OrgDeleted)?;
    if !is_allowed(&context.config, &org) {
        return Err(TokenError::OrgNotAllowed);
    }
    refresh_creator_role(context, &org, &mut token).await?;
    if token.creator_lost_access {
        return Err(TokenError::CreatorNotAdmin);
    }
    check_rate_limits(context, &org, endpoint).await?;
    store.mark_token_used(&token).await?;
    Ok(OrgAccess::for_all_repositories(store, Principal::ApiToken, org, Role::Member).await?)
}

/// Checks that the token's creator is still an admin. While GitHub is unavailable, its last answer
/// stays valid, so that an outage does not interrupt exports.
async fn refresh_creator_role(
    context: &Context,
    org: &Org,
    token: &mut Token,
) -> Result<(), StoreError> {
    let TokenCreator::Admin { id, login } = token.creator() else {
        return Ok(());
    };
    if token
        .checked_at
        .is_recent(context.store.now(), RECHECK_INTERVAL)
    {
        return Ok(());
    }
    let check = is_admin_on_github(context, org, id, login);
    let answer = tokio::time::timeout(ROLE_CHECK_TIMEOUT, check).await;
    if let Ok(Ok(Some(is_admin))) = answer {
        token.creator_lost_access = !is_admin;
    }
    context.store.save_creator_check(token).await
}

/// Returns `None` if there is no active installation to ask, or the account has no members.
async fn is_admin_on_github(
    context: &Context,
    org: &Org,
    id: AccountId,
    login: &str,
) -> Result<Option<bool>, GitHubError> {
    if org.state != OrgState::Active || org.is_personal {
        return Ok(None);
    }
    let (Ok(Some(app)), Some(installation)) = (context.app().await, org.installation_id) else {
        return Ok(None);
    };
    let client = app.installation(installation, Priority::Live);
    let Some(account) = client.account(login, id).await? else {
        return Ok(Some(false));
    };
    let role = client.member_role(&org.name, &account.login).await?;
    Ok(Some(role == Some(Role::Admin)))
}

async fn check_rate_limits(context: &Context, org: &Org, endpoint: &str) -> Result<(), TokenError> {
    let store = &context.store;
    let per_minute = context.config.api_rate_per_minute;
    let per_day = i64::from(context.config.api_rate_per_day);
    let windows = store.count_request(org.id, endpoint, per_minute).await?;
    if windows.minute_count <= per_minute.into() && windows.day_count <= per_day {
        return Ok(());
    }
    let seconds_until = |end: Time| (end.since(store.now()).as_secs_f64().ceil() as u64).max(1);
    let minute_window_ends = seconds_until(windows.minute_ends);
    let day_window_ends = seconds_until(windows.day_ends);
    Err(TokenError::RateLimited(RateLimited {
        retry_after: if windows.day_count >= per_day {
            day_window_ends
        } else {
            minute_window_ends
        },
        minute_window_ends,
        day_window_ends,
    }))
}
