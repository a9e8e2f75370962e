use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::tester::{DEFAULT_PULL, MergedPull, Tester, assert_contains, on_both_engines};

on_both_engines![
    a_score_is_compared_once_the_repository_has_20_others,
    a_check_run_says_that_it_is_a_preview_until_the_merge,
    a_skipped_check_run_has_its_reason_in_the_title,
];

async fn a_score_is_compared_once_the_repository_has_20_others(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.add_merged(&[DEFAULT_PULL; 14]).await;
    t.add_merged(
        &[MergedPull {
            lines: 200,
            ..DEFAULT_PULL
        }; 5],
    )
    .await;
    let early = t.merge_pull(NewPull::default(), "early", 5).await;
    assert!(!early.check_run().summary.contains("for this repository"));

    let pull = t.merge_pull(NewPull::default(), "cart", 100).await;
    let comparison = "This is in the top quarter for this repository: higher than 75% and lower than 25% of its last 20 changes, whose median is 5.";
    assert_contains(&pull.check_run().summary, comparison);
    let page = Visitor::operator(&t)
        .await
        .get("/orgs/acme/pull-requests/21")
        .await;
    assert_contains(&page.text(), comparison);
    assert_eq!(page.find(r#"aria-current="true"><strong>(\w+)"#), "small");
    // The SHA-256 of `src/cart.rs`, which is how GitHub names a file's diff.
    assert_contains(
        &page.html,
        "/files#diff-5e6a1d66e76a5ffadf1a4d761ebabf0f6745212396058475f31cbc88c1b0ba00",
    );
}

async fn a_check_run_says_that_it_is_a_preview_until_the_merge(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("cart", 100);
    t.settle().await;
    assert_contains(&pull.check_run().summary, "This is a preview.");
    pull.merge();
    t.settle().await;
    assert!(!pull.check_run().summary.contains("preview"));

    let guide = format!("{}/how-scoring-works", t.origin);
    assert_contains(&pull.check_run().summary, &guide);
    assert_contains(
        &Visitor::new(&t.origin).read(&guide).await,
        "What a score cannot tell",
    );
}

async fn a_skipped_check_run_has_its_reason_in_the_title(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("exclude_titles = ['Add *']").await;
    let pull = t.merge_pull(NewPull::default(), "cart", 100).await;
    assert_eq!(
        pull.check_run().title,
        "Not scored: The title matches Add * in exclude_titles"
    );
}
