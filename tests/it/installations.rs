//! Installations, repositories and users being added, renamed and removed.

use serde_json::json;

use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::support::vars;
use crate::tester::{HOUR, MINUTE, Tester, assert_contains, column, on_both_engines};

on_both_engines![
    deleting_an_uninstalled_organization_removes_its_data,
    a_pull_request_is_scored_even_if_the_installation_webhook_was_lost,
    only_allowed_organizations_are_served,
    a_renamed_repository_keeps_its_history_even_if_its_name_is_reused,
    a_transferred_repositorys_scores_stay_with_the_old_organization,
    a_removed_repository_is_detected_even_if_the_event_lists_none,
    a_suspended_installations_jobs_wait_until_it_is_unsuspended,
    uninstalling_stops_the_jobs_and_keeps_the_data,
    a_contributor_is_identified_by_account_id_and_not_by_login,
];

fn in_repo(repo: &str) -> NewPull<'_> {
    NewPull {
        repo,
        ..NewPull::default()
    }
}

async fn a_pull_request_is_scored_even_if_the_installation_webhook_was_lost(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.install("quiet");
    t.github.create_repo("quiet/app");
    t.github.take_webhooks();
    assert_eq!(
        t.merge_pull(in_repo("quiet/app"), "cart", 30)
            .await
            .check_run()
            .conclusion,
        "success"
    );
    assert_contains(&t.cli().run("org list").await.ok(), "quiet");
}

async fn only_allowed_organizations_are_served(engine: Engine) {
    let t = Tester::start_with(engine, |_| vars(&[("TONNAGE_ALLOWED_ORGS", "ACME, third")])).await;
    t.github.install("stranger");
    t.github.create_repo("stranger/app");
    let refused = t.merge_pull(in_repo("stranger/app"), "a", 30).await;
    let served = t.merge_pull(in_repo("acme/api"), "b", 30).await;
    t.wait(2 * HOUR).await;
    assert_eq!(refused.check_runs().len(), 0);
    assert_eq!(served.check_runs().len(), 1);
    assert_eq!(t.database.count("organizations").await, 1);
}

async fn a_renamed_repository_keeps_its_history_even_if_its_name_is_reused(engine: Engine) {
    let t = Tester::start(engine).await;
    t.merge_pull(NewPull::default(), "first", 30).await;
    let in_flight = t.open_pull("second", 30);
    in_flight.merge();
    t.github.move_repo("acme/api", "acme/core");
    t.github.create_repo("acme/api");
    t.open_pull("impostor", 30);
    t.open_pull("impostor_too", 30);
    t.settle().await;
    assert_eq!(
        column(&t.counted().await, "repo"),
        json!(["acme/core", "acme/core"])
    );
    assert_contains(&in_flight.check_run().summary, "second.rs");
}

async fn a_transferred_repositorys_scores_stay_with_the_old_organization(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.install("buyer");
    t.merge_pull(NewPull::default(), "before", 30).await;
    t.github.move_repo("acme/api", "buyer/api");
    let after = t.merge_pull(in_repo("buyer/api"), "after", 30).await;
    assert_contains(&after.check_run().details_url, "/orgs/buyer/");
    assert_eq!(column(&t.counted().await, "external_id"), json!([1]));
}

async fn a_removed_repository_is_detected_even_if_the_event_lists_none(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.world().repo("acme/api").is_installed = false;
    t.github.create_repo("acme/web");
    let event = json!({"action": "removed", "repositories_removed": []});
    t.github
        .world()
        .emit_installation_event("acme", "installation_repositories", event);
    t.settle().await;
    assert_contains(
        &t.cli()
            .run("backfill --org acme --repo acme/api")
            .await
            .failure(),
        "available repositories: acme/web",
    );
}

async fn a_suspended_installations_jobs_wait_until_it_is_unsuspended(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("cart", 30);
    t.github.change_installation("acme", "suspend");
    t.wait(10 * MINUTE).await;
    assert_eq!(pull.check_runs().len(), 0);
    t.github.change_installation("acme", "unsuspend");
    t.settle().await;
    assert_eq!(pull.check_run().conclusion, "success");
}

async fn uninstalling_stops_the_jobs_and_keeps_the_data(engine: Engine) {
    let t = Tester::start(engine).await;
    t.merge_pull(NewPull::default(), "cart", 30).await;
    t.open_pull("late", 30).merge();
    t.github.change_installation("acme", "deleted");
    t.wait(2 * HOUR).await;
    assert_eq!(t.counted().await.len(), 1);
    assert_eq!(t.database.count("jobs WHERE tenant <> 0").await, 0);
}

async fn deleting_an_uninstalled_organization_removes_its_data(engine: Engine) {
    let t = Tester::start(engine).await;
    t.merge_pull(NewPull::default(), "cart", 30).await;
    assert_eq!(t.counted().await.len(), 1);
    t.github.change_installation("acme", "deleted");
    t.settle().await;
    assert_contains(
        &t.cli().run("org delete --org acme").await.failure(),
        "--yes",
    );
    t.cli().run("org delete --org acme --yes").await.ok();
    assert_eq!(
        t.request("pull-requests")
            .await
            .send()
            .await
            .unwrap()
            .status(),
        404
    );
    for table in [
        "organizations",
        "repositories",
        "contributors",
        "changes",
        "scores",
        "posts",
    ] {
        assert_eq!(t.database.count(table).await, 0, "{table}");
    }
}

async fn a_contributor_is_identified_by_account_id_and_not_by_login(engine: Engine) {
    let t = Tester::start(engine).await;
    let by = |author| NewPull {
        author,
        ..NewPull::default()
    };
    let change_account = |login: &str, change: &dyn Fn(&mut crate::support::github::Account)| {
        change(
            t.github
                .world()
                .accounts
                .iter_mut()
                .find(|account| account.login == login)
                .unwrap(),
        );
    };
    t.merge_pull(by("first-name"), "a", 30).await;
    change_account("first-name", &|account| {
        account.login = "second-name".to_owned()
    });
    t.merge_pull(by("second-name"), "b", 30).await;
    t.merge_pull(by("first-name"), "c", 30).await;
    change_account("second-name", &|account| account.is_deleted = true);
    t.cli().run("rescore --org acme").await.ok();
    t.settle().await;
    for (login, pull_requests) in [("second-name", 2), ("first-name", 1)] {
        assert_eq!(
            t.api(&format!("contributors/{login}")).await["current_scores"]["total_prs"],
            pull_requests
        );
    }
    assert_eq!(t.github.calls("GET /users/"), 2);
}
