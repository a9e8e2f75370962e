//! What is written to GitHub, and that it is written once.

use serde_json::json;

use crate::support::code;
use crate::support::database::Engine;
use crate::support::github::{Comment, Fault, NewPull};
use crate::support::model::{FakeReply, default_grade};
use crate::tester::{MINUTE, Tester, assert_contains, on_both_engines};

on_both_engines![
    the_check_run_explains_the_score,
    untrusted_text_is_escaped,
    a_write_whose_response_was_lost_is_not_repeated,
    there_is_one_comment_and_it_is_edited_in_place,
    a_locked_conversation_does_not_block_the_check_run,
    a_re_request_restores_a_check_run_that_github_deleted,
    a_merge_group_gets_one_successful_check_run,
];

async fn the_check_run_explains_the_score(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let source = code("cart", 120) + "\n\n";
    let tests = code("check", 60);
    let files = [
        ("src/cart.rs", &*source),
        ("tests/cart.rs", &tests),
        ("Cargo.lock", "[[package]]\n"),
        ("skills/ship/SKILL.md", "Ship it.\n"),
    ];
    let run = t.open_and_settle(&files).await.check_run();
    assert_eq!(run.name, "Tonnage");
    assert_eq!(run.conclusion, "success");
    assert_eq!(
        run.details_url,
        format!("{}/orgs/acme/pull-requests/1", t.origin)
    );
    assert_eq!(run.annotations[0]["path"], "skills/ship/SKILL.md");
    assert_eq!(run.annotations[0]["title"], "missing_front_matter");
    let summary = run.summary.replace(&t.origin, "ORIGIN");
    insta::assert_snapshot!("check_run", summary.replace(&t.github.origin, "GITHUB"));
}

async fn untrusted_text_is_escaped(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let hostile = "@everyone | ![x](https://example.com/x.png) <img src=x> #1";
    t.model.enqueue([FakeReply::Text(
        default_grade().replace("What weighs on scope.", hostile),
    )]);
    let summary = t
        .open_and_settle(&[("src/`@here|<b>.rs", &code("odd", 20))])
        .await
        .check_run()
        .summary;
    for markup in [
        "@everyone",
        "@here",
        "![x]",
        "<img",
        "<b>",
        "https://example",
        " #1",
    ] {
        assert!(
            !summary.contains(markup),
            "{markup} is not escaped in {summary}"
        );
    }
    let cells = |start: &str| {
        summary
            .lines()
            .find(|line| line.starts_with(start))
            .unwrap()
            .matches('|')
            .count()
    };
    assert_eq!(cells("| Scope"), 4);
    assert_eq!(cells("| [src/"), 6);
}

async fn a_write_whose_response_was_lost_is_not_repeated(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.configure("post_comment = true").await;
    t.github
        .world()
        .faults
        .plan("POST /check-runs", 1, Fault::LostResponse);
    t.github
        .world()
        .faults
        .plan("POST /comments", 1, Fault::TruncatedBody);
    let pull = t
        .open_and_settle(&[
            ("src/a.rs", &code("a", 30)),
            ("skills/x/SKILL.md", "No front matter.\n"),
        ])
        .await;
    t.wait(MINUTE).await;
    t.wait(MINUTE).await;
    assert_eq!(pull.check_run().annotations.len(), 1);
    assert_eq!(pull.comments().len(), 1);
    assert_eq!(t.model.calls(), 1);
    assert_eq!(t.database.count("jobs WHERE cause IS NOT NULL").await, 0);
}

async fn there_is_one_comment_and_it_is_edited_in_place(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.configure("post_comment = true").await;
    let pull = t.open_pull("cart", 8);
    let repo = t.github.world().repo("acme/api").id;
    let body = "<!-- tonnage:score -->\nForged".to_owned();
    t.github.world().comments.push(Comment {
        id: 1,
        repo,
        number: 1,
        body,
        is_from_app: false,
    });
    t.settle().await;
    pull.push(&[("src/more.rs", &code("more", 100))]);
    t.settle().await;
    assert_eq!(pull.comments().len(), 1);
    assert_contains(&pull.comments()[0], "**Score 20**");
}

async fn a_locked_conversation_does_not_block_the_check_run(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("post_comment = true").await;
    let pull = t.open_pull("cart", 30);
    pull.alter(|pull| pull.is_locked = true);
    t.settle().await;
    assert_eq!(pull.check_run().conclusion, "success");
    assert_eq!(pull.comments().len(), 0);
    assert_eq!(t.database.count("jobs WHERE cause IS NOT NULL").await, 0);
}

async fn a_re_request_restores_a_check_run_that_github_deleted(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let pull = t.merge_pull(NewPull::default(), "cart", 30).await;
    let run = pull.check_run();
    let rerequest = json!({"action": "rerequested", "check_run": {"head_sha": run.head, "external_id": run.external_id, "pull_requests": []}});
    t.github.world().emit("acme/api", "check_run", rerequest);
    t.settle().await;
    assert_eq!(pull.check_run().updates, 1);

    t.github.world().check_runs.clear();
    t.github.world().emit(
        "acme/api",
        "check_suite",
        json!({"action": "rerequested", "check_suite": {"head_sha": run.head}}),
    );
    t.settle().await;
    assert_eq!(pull.check_run().title, run.title);
    assert_eq!(t.model.calls(), 1);
}

async fn a_merge_group_gets_one_successful_check_run(engine: Engine) {
    let t = Tester::start(engine).await;
    for _ in 0..2 {
        t.github.world().emit(
            "acme/api",
            "merge_group",
            json!({"action": "checks_requested", "merge_group": {"head_sha": "abc123"}}),
        );
        t.settle().await;
    }
    let runs = t.github.world().check_runs.clone();
    let actual: Vec<_> = runs
        .iter()
        .map(|run| [&*run.name, &run.head, &run.conclusion])
        .collect();
    assert_eq!(actual, [["Tonnage", "abc123", "success"]]);
}
