//! Scores that an older version of the rules produced.

use super::Visitor;
use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    a_page_says_when_it_mixes_rules_versions,
    an_admin_rescores_the_outdated_scores_in_one_action,
    a_member_cannot_see_or_rescore_outdated_scores,
];

const SETTINGS: &str = "/orgs/acme/settings";
const RESCORE: &str = "/orgs/acme/settings/rescore";
const MIXED: &str = "mix versions of the scoring rules";

async fn with_one_outdated_score(engine: Engine) -> Tester {
    let t = Tester::start(engine).await;
    t.merge_pull(NewPull::default(), "old", 30).await;
    t.merge_pull(NewPull::default(), "new", 30).await;
    let update = "UPDATE changes SET rules_version = 1 WHERE number = 1";
    t.database.execute(update).await;
    t
}

async fn a_page_says_when_it_mixes_rules_versions(engine: Engine) {
    let t = with_one_outdated_score(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let expected = format!("{MIXED}: version 1 (1), version 2 (1)");
    assert_contains(&admin.read("/orgs/acme").await, &expected);
}

async fn an_admin_rescores_the_outdated_scores_in_one_action(engine: Engine) {
    let t = with_one_outdated_score(engine).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    assert_contains(&admin.read(SETTINGS).await, "Out-of-date scores: 1");
    let reads_of_current = t.github.calls("pulls/2");
    admin.post(RESCORE, &[]).await;
    t.settle().await;
    assert!(!admin.read(SETTINGS).await.contains("Out-of-date"));
    assert!(!admin.read("/orgs/acme").await.contains(MIXED));
    assert_eq!(t.github.calls("pulls/2"), reads_of_current);
}

async fn a_member_cannot_see_or_rescore_outdated_scores(engine: Engine) {
    let t = with_one_outdated_score(engine).await;
    t.github.join("acme", "member", "active", "member");
    let member = Visitor::signed_in(&t, "member").await;
    assert!(!member.read(SETTINGS).await.contains("Out-of-date"));
    assert_eq!(member.post(RESCORE, &[]).await.status, 403);
}
