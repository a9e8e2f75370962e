//! The contract that every provider must meet.

use super::{COMMAND_PROVIDERS, Fixture, HTTP_PROVIDERS};
use crate::support::model::{CACHED_TOKENS, INPUT_TOKENS, OUTPUT_TOKENS, default_grade, grade};
use crate::tester::assert_contains;

async fn all_providers() -> Vec<Fixture> {
    let providers = HTTP_PROVIDERS.into_iter().chain(COMMAND_PROVIDERS);
    futures_util::future::join_all(providers.map(Fixture::new)).await
}

#[track_caller]
fn assert_output(provider: &str, output: &str, expected: &str) {
    assert!(
        output.contains(expected),
        "{provider}: {expected:?} is not in:\n{output}"
    );
}

#[tokio::test]
async fn the_selected_model_grades_the_diff() {
    for fixture in all_providers().await {
        let provider = fixture.provider;
        let command = "score --diff - --json --model selected-model";
        let score = fixture.program.run(command).await.json();
        assert_eq!(score["score"], 30, "{provider}");
        assert_eq!(score["grader"]["provider"], provider);
        assert_eq!(score["grader"]["model"], "selected-model", "{provider}");
        assert_output(provider, &fixture.sent_text(), "thing0_199");
        assert_output(provider, &fixture.sent_text(), "selected-model");
    }
}

#[tokio::test]
async fn the_vendor_accepts_the_first_request() {
    for provider in HTTP_PROVIDERS {
        let fixture = Fixture::new(provider).await;
        fixture.score().await.ok();
        assert_eq!(fixture.model.calls(), 1, "{provider}");
    }
}

#[tokio::test]
async fn reported_usage_is_recorded() {
    for fixture in all_providers().await {
        let provider = fixture.provider;
        let grader = &fixture.score().await.json()["grader"];
        assert_eq!(grader["usage_estimated"], false, "{provider}");
        assert_eq!(
            grader["input_tokens"],
            INPUT_TOKENS + CACHED_TOKENS,
            "{provider}"
        );
        assert_eq!(grader["output_tokens"], OUTPUT_TOKENS, "{provider}");
    }
}

#[tokio::test]
async fn models_are_listed() {
    for fixture in all_providers().await {
        let expected = match fixture.provider {
            // These providers cannot list models, so they show the catalogue.
            "vertex" | "bedrock" | "claude-cli" => "claude-sonnet-5-5",
            _ => "first-model",
        };
        let output = fixture.program.run("models").await.ok();
        assert_output(fixture.provider, &output, expected);
    }
}

#[tokio::test]
async fn a_reply_can_be_streamed() {
    for fixture in all_providers().await {
        fixture.set_reply("ok, in pieces");
        assert_output(
            fixture.provider,
            &fixture.stream().await.err,
            "ok, in pieces",
        );
    }
}

#[tokio::test]
async fn doctor_has_the_model_grade_a_sample() {
    for fixture in all_providers().await {
        assert_output(
            fixture.provider,
            &fixture.doctor().await,
            "graded a sample diff",
        );
    }
}

#[tokio::test]
async fn a_reply_without_json_is_an_error() {
    for fixture in all_providers().await {
        fixture.set_reply("Looks good.");
        assert_output(
            fixture.provider,
            &fixture.score().await.failure(),
            "no JSON object",
        );
    }
}

#[tokio::test]
async fn a_score_out_of_range_is_an_error() {
    for fixture in all_providers().await {
        fixture.set_reply(&grade([21, 0, 0, 0, 0, 0]));
        assert_output(
            fixture.provider,
            &fixture.score().await.failure(),
            "from 0 to 20",
        );
    }
}

#[tokio::test]
async fn an_invalid_key_is_reported() {
    for fixture in all_providers().await {
        fixture.reject_key();
        assert_output(
            fixture.provider,
            &fixture.score().await.failure(),
            "rejected the API key",
        );
    }
}

#[tokio::test]
async fn a_grade_may_contain_the_tag_that_ends_thinking() {
    let fixture = Fixture::new("openai").await;
    let final_grade = default_grade().replace("Adds a thing", "Strips </think>");
    assert_contains(&final_grade, "</think>");
    let with_thinking = format!("<think>{}</think>{final_grade}", grade([1; 6]));
    for reply in [final_grade, with_thinking] {
        fixture.set_reply(&reply);
        assert_eq!(fixture.score().await.json()["score"], 30, "{reply}");
    }
}
