//! GitHub's limits and quirks, most of which have broken a similar tool.

use std::time::Duration;

use serde_json::{Value, json};

use crate::backfill::add_history;
use crate::support::database::Engine;
use crate::support::github::{Fault, Latency, NewPull, PullRequest, Webhook};
use crate::support::model::{FakeReply, default_grade};
use crate::support::{code, eventually};
use crate::tester::{HOUR, MINUTE, Tester, assert_contains, column, on_both_engines};

on_both_engines![
    concurrent_jobs_share_one_token,
    a_revoked_token_is_replaced,
    a_file_that_cannot_be_fetched_is_counted_from_its_totals_and_reported,
    an_ordinary_pull_request_takes_five_calls,
    a_token_is_replaced_before_it_expires,
    files_beyond_githubs_limit_of_3000_are_reported_as_missing,
    totals_that_github_gets_wrong_are_not_used,
    a_large_file_without_a_patch_is_measured_as_in_a_clone,
    a_reformat_whose_patch_is_withheld_is_discounted_as_in_a_clone,
    a_long_grade_fits_the_comment_when_it_is_created_and_updated,
    a_repository_name_is_not_mistaken_for_an_error_cause,
    null_fields_and_odd_text_are_stored,
    a_stale_closed_event_is_resolved_by_reading_the_pull_request_again,
    transient_failures_are_retried_and_a_long_outage_shows_in_the_check_run,
    a_rate_limit_pauses_only_its_own_installation_until_it_resets,
    gitattributes_come_from_the_base_and_not_from_the_pull_request,
    a_failed_read_of_gitattributes_is_not_taken_for_a_missing_file,
    every_call_names_tonnage_and_the_api_version,
    a_backfill_stays_under_the_limit_on_response_time_and_delays_no_live_check,
    repeated_secondary_limits_back_off_exponentially,
    a_job_that_an_ip_allow_list_blocks_waits_until_the_list_is_fixed,
    a_backfill_of_an_empty_repository_finishes,
];

fn diff_entry(
    path: &str,
    status: &str,
    additions: u32,
    deletions: u32,
    patch: Option<String>,
) -> Value {
    json!({"filename": path, "status": status, "additions": additions, "deletions": deletions, "patch": patch, "sha": null})
}

async fn merge_and_get_detail(t: &Tester, pull: &PullRequest) -> Value {
    pull.merge();
    t.settle().await;
    t.detail(&t.counted().await[0]).await
}

async fn score_in_clone(t: &Tester) -> Value {
    let command = format!(
        "score --json --repo {} main",
        t.github.git("acme/api").path()
    );
    t.cli().run(&command).await.json()
}

async fn an_ordinary_pull_request_takes_five_calls(engine: Engine) {
    let t = Tester::start(engine).await;
    let before = t.github.calls("");
    for name in ["a", "b", "c", "d", "e"] {
        t.open_pull(name, 30);
    }
    t.settle().await;
    assert_eq!(t.github.calls("") - before, 5 * 5);
}

async fn concurrent_jobs_share_one_token(engine: Engine) {
    let t = Tester::start(engine).await;
    for name in ["a", "b", "c", "d", "e"] {
        t.open_pull(name, 30);
    }
    t.settle().await;
    assert_eq!(t.github.calls("access_tokens"), 1);
}

async fn a_token_is_replaced_before_it_expires(engine: Engine) {
    let t = Tester::start(engine).await;
    // GitHub would accept the first token for another four minutes.
    t.wait(56 * MINUTE).await;
    t.merge_pull(NewPull::default(), "late", 30).await;
    assert_eq!(t.counted().await.len(), 1);
    assert_eq!(t.github.calls("access_tokens"), 2);
}

async fn a_revoked_token_is_replaced(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.world().tokens.clear();
    t.merge_pull(NewPull::default(), "revoked", 30).await;
    assert_eq!(t.counted().await.len(), 1);
    assert_eq!(t.github.calls("access_tokens"), 2);
}

async fn files_beyond_githubs_limit_of_3000_are_reported_as_missing(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.configure("post_comment = true").await;
    let pull = t.open_pull("cart", 1);
    let file = |index| {
        let path = format!(
            "{}/skills/s{index:04}/{}",
            "déjà-vu".repeat(12),
            if index % 10 == 0 {
                "SKILL.md"
            } else {
                "run.py"
            }
        );
        diff_entry(
            &path,
            "added",
            1,
            0,
            Some(format!("@@ -0,0 +1 @@\n+run_step({index})")),
        )
    };
    pull.alter(|pull| pull.files = Some((0..3_200).map(file).collect()));
    let detail = merge_and_get_detail(&t, &pull).await;
    assert_eq!(detail["files"].as_array().unwrap().len(), 3_000);
    assert_eq!(t.github.calls("/files"), 30);
    assert_eq!(detail["findings"][0]["id"], "partial_diff");
    assert_contains(&t.model.last_request().prompt, "s2999/run.py");
    assert_contains(&pull.check_run().summary, "more files, on the score's page");
    assert_eq!(pull.check_run().annotations.len(), 50);
    assert_eq!(pull.comments().len(), 1);
}

async fn totals_that_github_gets_wrong_are_not_used(engine: Engine) {
    let t = Tester::start(engine).await;
    let files = [
        ("src/a.rs", &*code("a", 100)),
        ("vendor/lib/b.go", &code("b", 900)),
    ];
    let pull = t.github.open(NewPull {
        files: &files,
        ..NewPull::default()
    });
    pull.alter(|pull| pull.overrides = json!({"additions": 0, "deletions": 0, "changed_files": 0}));
    assert_eq!(
        merge_and_get_detail(&t, &pull).await["effort"]["effective_lines"],
        100
    );
}

async fn a_large_file_without_a_patch_is_measured_as_in_a_clone(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.github.push(
        "acme/api",
        "main",
        "writer",
        &[("src/old.rs", &code("old", 10_000))],
    );
    let pull = t.open_pull("cart", 20);
    std::fs::remove_file(t.github.git("acme/api").root.join("src/old.rs")).unwrap();
    pull.push(&[(
        "src/table.json",
        &format!("[{}0]", "1234567,".repeat(47_000)),
    )]);
    let detail = merge_and_get_detail(&t, &pull).await;
    let local = score_in_clone(&t).await;
    assert_eq!(detail["files"], local["files"]);
    assert_eq!(detail["effort"], local["effort"]);
    assert_eq!(
        column(detail["files"].as_array().unwrap(), "deletions"),
        json!([0, 10_000, 0])
    );
    assert_contains(&t.model.last_request().prompt, "src/table.json");
}

async fn a_file_that_cannot_be_fetched_is_counted_from_its_totals_and_reported(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let pull = t.open_pull("cart", 1);
    let files = json!([
        diff_entry("src/big.rs", "modified", 700, 0, None),
        diff_entry("src/unknown.rs", "modified", 0, 0, None)
    ]);
    pull.alter(|pull| pull.files = Some(files));
    let detail = merge_and_get_detail(&t, &pull).await;
    assert_eq!(detail["effort"]["effective_lines"], 700);
    assert_eq!(
        column(detail["findings"].as_array().unwrap(), "id"),
        json!(["size_unknown", "patch_missing"])
    );
    assert_contains(&t.model.last_request().prompt, "no patch available");
}

async fn a_reformat_whose_patch_is_withheld_is_discounted_as_in_a_clone(engine: Engine) {
    let t = Tester::start(engine).await;
    let old = code("old", 1_500);
    t.github
        .push("acme/api", "main", "writer", &[("src/old.rs", &old)]);
    let new = old.replace('\n', "\n\t") + code("new", 5).trim_end();
    let pull = t.github.open(NewPull {
        files: &[("src/old.rs", &new)],
        ..NewPull::default()
    });
    let detail = merge_and_get_detail(&t, &pull).await;
    let local = score_in_clone(&t).await;
    assert_eq!(detail["files"], local["files"]);
    assert_eq!(detail["effort"]["effective_lines"], json!(5));
}

async fn a_long_grade_fits_the_comment_when_it_is_created_and_updated(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.configure("post_comment = true").await;
    let long_grade = default_grade()
        .replace("What weighs", &"@*_ ".repeat(30_000))
        .replace("Adds a", &"<&> ".repeat(30_000));
    t.model.state().default_reply = FakeReply::Text(long_grade);
    let pull = t.open_pull("cart", 8);
    t.settle().await;
    assert_contains(&pull.comments().concat(), "Score 5");
    pull.push(&[("src/more.rs", &code("more", 100))]);
    t.settle().await;
    assert_eq!(pull.comments().len(), 1);
    assert_contains(&pull.comments()[0], "Score 20");
}

async fn a_repository_name_is_not_mistaken_for_an_error_cause(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("post_comment = true").await;
    t.github.create_repo("acme/abuse-suspended");
    let pull = t.open_pull_with(
        NewPull {
            repo: "acme/abuse-suspended",
            ..NewPull::default()
        },
        "cart",
        30,
    );
    pull.alter(|pull| pull.is_locked = true);
    t.settle().await;
    assert_eq!(pull.check_runs().len(), 1);
    assert_eq!(t.database.count("jobs WHERE key LIKE 'pull%'").await, 0);
}

async fn null_fields_and_odd_text_are_stored(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("cart", 30);
    pull.alter(|pull| {
        pull.title = "Nul\0 and 🦀\u{202e}".to_owned();
        pull.body = Some("a\0b".to_owned());
        pull.author = None;
        pull.overrides = json!({"merged": null, "merge_commit_sha": null, "closed_at": null, "labels": null, "draft": null});
    });
    pull.merge();
    for webhook in t.github.take_webhooks() {
        let unpaired_surrogate = String::from_utf8_lossy(&webhook.body).replace("Nul", "\\ud83d");
        t.github
            .world()
            .outbox
            .push_back(Webhook::new(&webhook.event, unpaired_surrogate));
    }
    t.settle().await;
    let counted = t.counted().await;
    assert_eq!(counted[0]["title"], "Nul and 🦀\u{202e}");
    assert_eq!(counted[0]["contributor_username"], "ghost");
}

async fn a_stale_closed_event_is_resolved_by_reading_the_pull_request_again(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("cart", 30);
    pull.emit_webhook("closed");
    let stale = t.github.take_webhooks();
    pull.merge();
    t.github.world().outbox = stale.into();
    t.settle().await;
    assert_eq!(t.counted().await.len(), 1);
}

async fn transient_failures_are_retried_and_a_long_outage_shows_in_the_check_run(engine: Engine) {
    let t = Tester::start_with(engine, |_| {
        crate::support::vars(&[("TONNAGE_GITHUB_TIMEOUT_SECONDS", "3")])
    })
    .await;
    t.github.world().faults.plan("/files", 1, Fault::Hang);
    t.github
        .world()
        .faults
        .plan("/files", 1, Fault::TruncatedBody);
    t.github
        .world()
        .faults
        .plan("/files", 100, Fault::Status(503));
    let pull = t.open_pull("cart", 30);
    for _ in 0..6 {
        t.wait(MINUTE).await;
    }
    assert_eq!(pull.check_run().conclusion, "neutral");
    assert_contains(&pull.check_run().summary, "It will be tried again");
    t.github.world().faults.clear();
    t.wait(5 * MINUTE).await;
    assert_eq!(pull.check_run().conclusion, "success");
}

async fn a_rate_limit_pauses_only_its_own_installation_until_it_resets(engine: Engine) {
    let t = Tester::start_with(engine, |_| {
        crate::support::vars(&[("TONNAGE_WORKERS", "1")])
    })
    .await;
    t.github.install("other");
    t.github.create_repo("other/web");
    for (fault, name) in [
        (Fault::Exhausted(600), "primary"),
        (Fault::RetryAfter(600), "secondary"),
    ] {
        t.github.world().faults.plan("acme/api/pulls", 1, fault);
        let limited = t.open_pull(name, 30);
        let unaffected = t.open_pull_with(
            NewPull {
                repo: "other/web",
                ..NewPull::default()
            },
            name,
            30,
        );
        t.settle().await;
        let calls = t.github.calls("acme/api");
        t.wait(Duration::from_secs(500)).await;
        assert_eq!(limited.check_runs().len(), 0);
        assert_eq!(unaffected.check_runs().len(), 1);
        assert_eq!(t.github.calls("acme/api"), calls);
        t.wait(Duration::from_secs(105)).await;
        assert_eq!(limited.check_run().conclusion, "success");
    }
}

async fn gitattributes_come_from_the_base_and_not_from_the_pull_request(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.push(
        "acme/api",
        "main",
        "writer",
        &[("api/.gitattributes", "*.rs linguist-generated\n")],
    );
    let files = [
        ("api/.gitattributes", "*.rs -linguist-generated\n"),
        ("api/v1/a.rs", &code("a", 50)),
    ];
    let pull = t.github.open(NewPull {
        files: &files,
        ..NewPull::default()
    });
    assert_eq!(
        merge_and_get_detail(&t, &pull).await["files"][1]["class"],
        "generated"
    );
}

async fn a_failed_read_of_gitattributes_is_not_taken_for_a_missing_file(engine: Engine) {
    let t = Tester::start(engine).await;
    let attributes = [(".gitattributes", "*.rs linguist-generated\n")];
    t.github.push("acme/api", "main", "writer", &attributes);
    for path in ["/contents/", "/git/blobs/"] {
        t.github.world().faults.plan(path, 100, Fault::Status(400));
    }
    let pull = t.open_pull("cart", 30);
    t.settle().await;
    assert_eq!(pull.check_run().conclusion, "neutral");
    assert_contains(&pull.check_run().summary, "HTTP 400");
}

async fn every_call_names_tonnage_and_the_api_version(engine: Engine) {
    let t = Tester::start(engine).await;
    t.merge_pull(NewPull::default(), "cart", 30).await;
    let world = t.github.world();
    let user_agent = format!("tonnage/{}", env!("CARGO_PKG_VERSION"));
    assert_eq!(world.user_agents, [user_agent].into());
    assert_eq!(world.api_versions, ["2022-11-28".to_owned()].into());
}

async fn a_backfill_stays_under_the_limit_on_response_time_and_delays_no_live_check(
    engine: Engine,
) {
    let t = Tester::start(engine).await;
    add_history(&t, [1; 30]);
    t.github.world().limits.latency = Latency {
        simulated: Duration::from_secs(2),
        real: Duration::from_millis(20),
    };
    t.cli().run("backfill --org acme").await.ok();
    eventually("the backfill is half done", async || {
        t.github.calls("/files") >= 15 || t.github.world().limits.refusals > 0
    })
    .await;
    let live = t.open_pull("live", 30);
    t.settle().await;
    assert_eq!(t.github.world().limits.refusals, 0, "calls refused");
    assert_eq!(live.check_run().conclusion, "success");
    assert_eq!(t.counted().await.len(), 30);
}

async fn repeated_secondary_limits_back_off_exponentially(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github
        .world()
        .faults
        .plan("/pulls/1", 3, Fault::SecondaryLimit);
    let pull = t.open_pull("cart", 30);
    t.settle().await;
    for (limits_hit, minutes) in [(1, 1), (2, 2), (3, 4)] {
        assert_eq!(t.github.calls("/pulls/1"), limits_hit);
        // Real time passes too, so this compares the job's due time and not a later call.
        let longer_than_half = t.clock.now() + (minutes / 2) * MINUTE;
        let at_most = t.clock.now() + minutes * MINUTE;
        let jobs = format!(
            "jobs WHERE key LIKE 'pull_request%' AND run_at > {} AND run_at <= {}",
            longer_than_half.0, at_most.0
        );
        assert_eq!(
            t.database.count(&jobs).await,
            1,
            "a pause of {minutes} minutes"
        );
        t.wait(minutes * MINUTE).await;
    }
    assert_eq!(pull.check_run().conclusion, "success");
}

async fn a_job_that_an_ip_allow_list_blocks_waits_until_the_list_is_fixed(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.world().installation("acme").blocks_server_ip = true;
    let pull = t.open_pull("cart", 30);
    // The first attempt has a token, and a later attempt is refused a new one.
    t.wait(HOUR).await;
    let waiting = "jobs WHERE key LIKE 'pull_request%' AND state = 'waiting' AND cause LIKE '%outgoing IP address%'";
    assert_eq!(t.database.count(waiting).await, 1, "waiting jobs");

    t.github.world().installation("acme").blocks_server_ip = false;
    for _ in 0..3 {
        t.wait(5 * MINUTE).await;
    }
    assert_eq!(pull.check_run().conclusion, "success");
}

async fn a_backfill_of_an_empty_repository_finishes(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("score_direct_commits = true").await;
    t.github
        .git("acme/api")
        .run(&["update-ref", "-d", "refs/heads/main"]);
    t.cli().run("backfill --org acme").await.ok();
    t.settle().await;
    let status = t.cli().run("backfill --org acme --status").await.ok();
    assert_contains(&status, "finished, 0 since");
}
