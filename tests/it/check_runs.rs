//! What is written to GitHub, and that it is written once.

use serde_json::json;

use crate::support::code;
use crate::support::database::Engine;
use crate::support::github::{Comment, Fault, NewPull};
use crate::support::model::{Act, usual_grade};
use crate::tester::{MINUTE, Tester, on_both_engines, says};

on_both_engines![
    the_check_run_explains_the_score,
    text_from_a_pull_request_or_a_model_stays_text,
    a_write_that_succeeded_behind_a_502_is_found_and_not_repeated,
    the_comment_is_one_and_is_edited_in_place,
    a_locked_conversation_does_not_hold_up_the_check_run,
    a_re_request_restores_a_check_run_that_github_deleted,
    a_merge_queue_gets_its_answer,
];

async fn the_check_run_explains_the_score(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let (source, tests) = (code("cart", 120) + "\n\n", code("check", 60));
    let files = [
        ("src/cart.rs", &*source),
        ("tests/cart.rs", &tests),
        ("Cargo.lock", "[[package]]\n"),
        ("skills/ship/SKILL.md", "Ship it.\n"),
    ];
    let run = t.open(&files).await.check_run();
    assert_eq!((&*run.name, &*run.conclusion), ("Tonnage", "success"));
    assert_eq!(
        run.details_url,
        format!("{}/orgs/acme/pull-requests/1", t.origin)
    );
    assert_eq!(
        [&run.annotations[0]["path"], &run.annotations[0]["title"]],
        ["skills/ship/SKILL.md", "missing_front_matter"]
    );
    insta::assert_snapshot!("check_run", run.summary.replace(&t.origin, "ORIGIN"));
}

async fn text_from_a_pull_request_or_a_model_stays_text(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let loud = "@everyone | ![x](https://example.com/x.png) <img src=x> #1";
    t.model.will([Act::Say(
        usual_grade().replace("What weighs on scope.", loud),
    )]);
    let summary = t
        .open(&[("src/`@here|<b>.rs", &code("odd", 20))])
        .await
        .check_run()
        .summary;
    for live in [
        "@everyone",
        "@here",
        "![x]",
        "<img",
        "<b>",
        "https://example",
        " #1",
    ] {
        assert!(!summary.contains(live), "{live} is live in {summary}");
    }
    let cells = |start: &str| {
        summary
            .lines()
            .find(|line| line.starts_with(start))
            .unwrap()
            .matches('|')
            .count()
    };
    assert_eq!([cells("| Scope"), cells("| src/")], [4, 6]);
}

async fn a_write_that_succeeded_behind_a_502_is_found_and_not_repeated(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.configure("post_comment = true").await;
    t.github
        .world()
        .faults
        .plan("POST /check-runs", 1, Fault::LostAnswer);
    t.github
        .world()
        .faults
        .plan("POST /comments", 1, Fault::BrokenBody);
    let pull = t
        .open(&[
            ("src/a.rs", &code("a", 30)),
            ("skills/x/SKILL.md", "No front matter.\n"),
        ])
        .await;
    t.wait(MINUTE).await;
    t.wait(MINUTE).await;
    assert_eq!(
        (
            pull.check_run().annotations.len(),
            pull.comments().len(),
            t.model.calls()
        ),
        (1, 1, 1)
    );
    assert_eq!(t.database.count("jobs WHERE cause IS NOT NULL").await, 0);
}

async fn the_comment_is_one_and_is_edited_in_place(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.configure("post_comment = true").await;
    let pull = t.propose("cart", 8);
    let (repo, body) = (
        t.github.world().repo("acme/api").id,
        "<!-- tonnage:score -->\nForged".to_owned(),
    );
    t.github.world().comments.push(Comment {
        id: 1,
        repo,
        number: 1,
        body,
        is_apps: false,
    });
    t.settle().await;
    pull.push(&[("src/more.rs", &code("more", 100))]);
    t.settle().await;
    assert_eq!(pull.comments().len(), 1);
    says(&pull.comments()[0], "**Score 20**");
}

async fn a_locked_conversation_does_not_hold_up_the_check_run(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("post_comment = true").await;
    let pull = t.propose("cart", 30);
    pull.alter(|pull| pull.is_locked = true);
    t.settle().await;
    assert_eq!(
        (pull.check_run().conclusion, pull.comments().len()),
        ("success".to_owned(), 0)
    );
    assert_eq!(t.database.count("jobs WHERE cause IS NOT NULL").await, 0);
}

async fn a_re_request_restores_a_check_run_that_github_deleted(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let pull = t.ship(NewPull::default(), "cart", 30).await;
    let run = pull.check_run();
    let again = json!({"action": "rerequested", "check_run": {"head_sha": run.head, "external_id": run.external_id, "pull_requests": []}});
    t.github.world().emit("acme/api", "check_run", again);
    t.settle().await;
    assert_eq!(pull.check_run().updates, 1);

    t.github.world().check_runs.clear();
    t.github.world().emit(
        "acme/api",
        "check_suite",
        json!({"action": "rerequested", "check_suite": {"head_sha": run.head}}),
    );
    t.settle().await;
    assert_eq!((pull.check_run().title, t.model.calls()), (run.title, 1));
}

async fn a_merge_queue_gets_its_answer(engine: Engine) {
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
    let answers = Vec::from_iter(
        runs.iter()
            .map(|run| [&*run.name, &run.head, &run.conclusion]),
    );
    assert_eq!(answers, [["Tonnage", "abc123", "success"]]);
}
