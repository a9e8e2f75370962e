//! Context windows and prices, from the catalogue or from the provider.

use serde_json::{Value, json};

use super::{Fixture, diff};
use crate::tester::assert_contains;

/// Configures a model, and a diff that does not fit the fallback window of 32,000 tokens.
async fn with_large_diff(provider: &'static str, model: &str) -> Fixture {
    let mut fixture = Fixture::new(provider).await;
    fixture.program = fixture.program.var("TONNAGE_MODEL", model).input(diff(20));
    fixture
}

async fn share_seen(fixture: &Fixture) -> f64 {
    let score = fixture.score().await.json();
    score["grader"]["share_seen"].as_f64().unwrap()
}

#[tokio::test]
async fn current_and_gateway_ids_see_the_whole_diff_and_have_a_price() {
    for (provider, model, cost) in [
        ("anthropic", "claude-opus-5-6", 0.0108),
        ("anthropic", "global.anthropic.claude-sonnet-5-5", 0.0054),
        ("vertex", "claude-haiku-4-5@20251001", 0.0029),
        ("openai", "anthropic/claude-sonnet-5.5", 0.0054),
        ("openai", "gpt-6.3-astra", 0.0216),
    ] {
        let fixture = with_large_diff(provider, model).await;
        let score = fixture.score().await.json();
        assert_eq!(score["grader"]["share_seen"], 1.0, "{model}");
        assert_eq!(score["grader"]["cost_usd"], cost, "{model}");
    }
}

#[tokio::test]
async fn an_unknown_model_gets_the_window_that_the_provider_reports() {
    for (provider, mut entry) in [
        ("anthropic", json!({"max_input_tokens": 500_000})),
        ("openai", json!({"context_length": 500_000})),
        ("openai", json!({"max_model_len": 500_000})),
        ("lm-studio", json!({"config": {"context_length": 500_000}})),
    ] {
        let fixture = with_large_diff(provider, "new-model").await;
        entry["id"] = "new-model".into();
        fixture.model.state().listed_models = Some(vec![entry.clone()]);
        assert_eq!(share_seen(&fixture).await, 1.0, "{provider}: {entry}");
    }
}

#[tokio::test]
async fn a_reported_window_does_not_give_a_price() {
    let fixture = with_large_diff("anthropic", "new-model").await;
    let entry = json!({"id": "new-model", "max_input_tokens": 500_000});
    fixture.model.state().listed_models = Some(vec![entry]);
    assert_eq!(
        fixture.score().await.json()["grader"]["cost_usd"],
        Value::Null
    );
}

#[tokio::test]
async fn a_reported_output_limit_is_respected() {
    let fixture = with_large_diff("anthropic", "new-model").await;
    let entry = json!({"id": "new-model", "max_input_tokens": 500_000, "max_tokens": 4_096});
    fixture.model.state().listed_models = Some(vec![entry]);
    fixture.score().await.ok();
    assert_eq!(fixture.model.last_request().body["max_tokens"], 4_096);
}

#[tokio::test]
async fn doctor_respects_a_reported_output_limit() {
    let fixture = with_large_diff("anthropic", "new-model").await;
    let entry = json!({"id": "new-model", "max_input_tokens": 500_000, "max_tokens": 4_096});
    fixture.model.state().listed_models = Some(vec![entry]);
    fixture.program.run("doctor").await;
    assert_eq!(fixture.model.last_request().body["max_tokens"], 4_096);
}

#[tokio::test]
async fn the_configured_window_overrides_the_reported_one() {
    let mut fixture = with_large_diff("anthropic", "new-model").await;
    let entry = json!({"id": "new-model", "max_input_tokens": 500_000});
    fixture.model.state().listed_models = Some(vec![entry]);
    fixture.set_var("TONNAGE_CONTEXT_TOKENS", "32000");
    let share = share_seen(&fixture).await;
    assert!(share < 1.0, "{share}");
}

#[tokio::test]
async fn a_server_with_no_model_list_still_grades_with_the_fallback_window() {
    let fixture = with_large_diff("openai", "new-model").await;
    fixture.model.state().listed_models = None;
    let share = share_seen(&fixture).await;
    assert!((0.01..1.0).contains(&share), "{share}");
}

#[tokio::test]
async fn the_models_command_shows_reported_windows() {
    let fixture = Fixture::new("openai").await;
    let entry = json!({"id": "new-model", "context_length": 123_456});
    fixture.model.state().listed_models = Some(vec![entry]);
    assert_contains(&fixture.program.run("models").await.ok(), "123,456");
}

#[tokio::test]
async fn the_default_model_has_its_list_price() {
    let fixture = Fixture::new("anthropic").await;
    assert_eq!(fixture.score().await.json()["grader"]["cost_usd"], 0.0054);
    assert_eq!(fixture.model.last_request().model, "claude-sonnet-5-5");
}

#[tokio::test]
async fn an_operator_can_override_a_price() {
    let mut fixture = Fixture::new("anthropic").await;
    fixture.set_models_file("claude-sonnet-5-5.output = 20");
    assert_eq!(fixture.score().await.json()["grader"]["cost_usd"], 0.0084);
}
