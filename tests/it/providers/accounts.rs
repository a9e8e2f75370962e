//! Workspaces, errors about the account, and organizations' own keys.

use super::Fixture;
use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::support::model::{FakeReply, KEY, VendorError, default_grade};
use crate::support::vars;
use crate::tester::{MINUTE, Tester, assert_contains, on_both_engines};

on_both_engines![
    a_job_waits_until_an_account_error_is_fixed,
    the_servers_workspace_id_is_not_sent_with_an_organizations_key,
    an_organizations_bedrock_key_is_recognized_and_used,
];

#[tokio::test]
async fn the_workspace_id_is_sent() {
    let mut fixture = Fixture::new("anthropic").await;
    fixture.model.state().required_workspace = Some("wrkspc_1");
    fixture.set_var("ANTHROPIC_WORKSPACE_ID", "wrkspc_1");
    assert_eq!(fixture.score().await.json()["score"], 30);
}

#[tokio::test]
async fn a_missing_or_wrong_workspace_id_names_the_variable() {
    for workspace in ["", "wrkspc_other"] {
        let mut fixture = Fixture::new("anthropic").await;
        fixture.model.state().required_workspace = Some("wrkspc_1");
        fixture.set_var("ANTHROPIC_WORKSPACE_ID", workspace);
        assert_contains(
            &fixture.score().await.failure(),
            "Set ANTHROPIC_WORKSPACE_ID",
        );
    }
}

#[tokio::test]
async fn an_account_error_names_its_fix_and_tries_no_fallback() {
    for (code, fix) in [
        ("inference_geo_required", "default inference geo"),
        ("cmek_not_approved", "Ask Anthropic to approve"),
    ] {
        let mut fixture = Fixture::new("anthropic").await;
        fixture.set_var("TONNAGE_FALLBACK_MODELS", "other");
        fixture
            .model
            .enqueue([FakeReply::Error(VendorError::Account(code))]);
        assert_contains(&fixture.score().await.failure(), fix);
        assert_eq!(fixture.model.calls(), 1, "{code}");
    }
}

async fn a_job_waits_until_an_account_error_is_fixed(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.model.state().default_reply =
        FakeReply::Error(VendorError::Account("inference_geo_required"));
    let pull = t.merge_pull(NewPull::default(), "cart", 30).await;
    assert_contains(&pull.check_run().summary, "default inference geo");

    t.model.state().default_reply = FakeReply::Text(default_grade());
    t.wait(3 * MINUTE).await;
    assert_eq!(pull.check_run().conclusion, "success");
}

async fn the_servers_workspace_id_is_not_sent_with_an_organizations_key(engine: Engine) {
    let workspace = vars(&[("ANTHROPIC_WORKSPACE_ID", "wrkspc_1")]);
    let t = Tester::start_with(engine, |model| {
        [model.vars("anthropic"), workspace].concat()
    })
    .await;
    t.cli().input(KEY).run("org set-key --org acme").await.ok();
    t.merge_pull(NewPull::default(), "cart", 30).await;
    assert_eq!(t.model.last_request().workspace, None);
}

async fn an_organizations_bedrock_key_is_recognized_and_used(engine: Engine) {
    let t = Tester::start_with(engine, |model| {
        // Every provider that the key could be mistaken for also points at the fake.
        vars(&[
            ("TONNAGE_PROVIDER", "estimate"),
            ("ANTHROPIC_BEDROCK_BASE_URL", &model.origin),
            ("ANTHROPIC_BASE_URL", &model.origin),
            ("OPENAI_BASE_URL", &model.origin),
        ])
    })
    .await;
    let key = "ABSK-acme-key";
    t.model.state().keys = vec![key.to_owned()];
    t.cli().input(key).run("org set-key --org acme").await.ok();
    t.merge_pull(NewPull::default(), "cart", 30).await;
    let detail = t.detail(&t.counted().await[0]).await;
    assert_eq!(detail["grader"]["provider"], "bedrock");
}
