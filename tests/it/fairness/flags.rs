use super::with_four_people;
use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::tester::{assert_contains, on_both_engines};

on_both_engines![
    only_the_author_and_admins_read_a_flag,
    an_invalid_note_is_kept_in_the_form,
    a_flag_is_resolved_once_and_only_in_its_organization,
];

const PAGE: &str = "/orgs/acme/pull-requests/1";
const FLAG: &str = "/orgs/acme/pull-requests/1/flag";
const RESOLVE: &str = "/orgs/acme/pull-requests/1/resolve";

async fn only_the_author_and_admins_read_a_flag(engine: Engine) {
    let t = with_four_people(engine).await;
    let author = Visitor::signed_in(&t, "quillon").await;
    let colleague = Visitor::signed_in(&t, "zephyra").await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let note = [("note", "It took <b>a week</b>")];
    assert_eq!(colleague.post(FLAG, &note).await.status, 403);
    assert_contains(&author.post(FLAG, &note).await.text(), "Flagged.");
    assert_contains(
        &author.post(FLAG, &note).await.text(),
        "already has an open flag",
    );

    assert!(!colleague.read(PAGE).await.contains("a week"));
    let flags = admin.read("/orgs/acme/settings/flags").await;
    assert_contains(&flags, "1 open flag");
    assert_contains(&flags, "It took <b>a week</b>");
    admin
        .post(RESOLVE, &[("flag", "1"), ("answer", "It was hard")])
        .await;
    assert_contains(
        &author.read(PAGE).await,
        "acme-admin answered it: It was hard",
    );
}

async fn an_invalid_note_is_kept_in_the_form(engine: Engine) {
    let t = with_four_people(engine).await;
    let author = Visitor::signed_in(&t, "quillon").await;
    let note = "é".repeat(1_001);
    let refused = author.post(FLAG, &[("note", &note)]).await;
    assert_eq!(refused.status, 422);
    assert_contains(&refused.text(), "The note has 1001 characters");
    assert_contains(&refused.html, &note);
    assert_eq!(t.database.count("flags").await, 0);
}

async fn a_flag_is_resolved_once_and_only_in_its_organization(engine: Engine) {
    let t = with_four_people(engine).await;
    t.github.install("rival");
    t.settle().await;
    Visitor::signed_in(&t, "quillon")
        .await
        .post(FLAG, &[("note", "Low")])
        .await;
    let dismiss = [("flag", "1"), ("dismiss", "on")];
    let rival = Visitor::signed_in(&t, "rival-admin").await;
    assert_eq!(
        rival
            .post("/orgs/rival/pull-requests/1/resolve", &dismiss)
            .await
            .status,
        404
    );
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    assert_contains(
        &admin.post(RESOLVE, &dismiss).await.text(),
        "acme-admin dismissed it.",
    );
    assert_contains(
        &admin.post(RESOLVE, &dismiss).await.text(),
        "no longer open",
    );
}
