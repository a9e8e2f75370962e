//! Pull requests: their shape, filters, paging and CSV.

use serde_json::{Value, json};

use crate::support::database::Engine;
use crate::support::vars;
use crate::tester::{DEFAULT_PULL, MergedPull, Tester, assert_contains, column, on_both_engines};

on_both_engines![
    an_item_has_the_documented_keys,
    every_filter_narrows_the_list,
    rows_added_or_rescored_between_pages_cause_no_skip_or_repeat,
    the_csv_has_every_row_and_no_formula,
    fields_selects_the_keys_of_each_item,
    the_detail_has_the_documented_keys,
];

async fn an_item_has_the_documented_keys(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.add_merged(&[MergedPull {
        lines: 200,
        ..DEFAULT_PULL
    }])
    .await;
    let mut page = t.api("pull-requests").await;
    assert_eq!(
        page["items"][0]["updated_at"]
            .take()
            .as_str()
            .unwrap()
            .len(),
        "2026-05-01T12:00:00.000Z".len()
    );
    let item = json!({
        "id": "1", "repo": "acme/api", "external_id": 1, "title": "Add a thing",
        "html_url": format!("{}/acme/api/pull/1", t.github.origin), "score": 30,
        "contributor_username": "writer", "author_username": "writer", "contributor_display_name": "Name of writer", "state": "closed", "merged": true,
        "merged_at": "2026-05-01T12:00:00.000Z", "updated_at": null, "closed_at": "2026-05-01T12:00:00.000Z",
        "source_type": "pr", "estimated": false, "is_bot": false, "teams": [], "kind": "feature", "ai": "unmarked",
        "ai_tools": [], "hours_to_merge": 0.0, "net_lines": 200.0, "reworked_lines": 0, "adjusted": false,
    });
    assert_eq!(page, json!({"items": [item], "next_cursor": null}));
}

async fn fields_selects_the_keys_of_each_item(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.add_merged(&[MergedPull {
        lines: 200,
        ..DEFAULT_PULL
    }])
    .await;
    assert_eq!(
        t.api("pull-requests?fields=id,%20score,nothing").await["items"],
        json!([{"id": "1", "score": 30}])
    );
}

async fn the_detail_has_the_documented_keys(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.add_merged(&[MergedPull {
        lines: 200,
        ..DEFAULT_PULL
    }])
    .await;
    let detail = t.api("pull-requests/1").await;
    assert_eq!(
        detail["rubric"]["quality"],
        json!({"score": 7, "max_score": 15, "factors": "What weighs on quality."})
    );
    assert_eq!(detail["schema_version"], "1.0");
    assert_eq!(detail["exact_score"], json!(30.0));
    assert_eq!(detail["base_score"], 50);
}

async fn every_filter_narrows_the_list(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.github.create_repo("acme/Web");
    let yesterday = (jiff::Timestamp::now() - crate::tester::DAY).to_string();
    t.add_merged(&[
        MergedPull {
            title: "ÉTÉ in the STRASSE",
            at: "2020-04-30T23:59:59Z",
            ..DEFAULT_PULL
        },
        MergedPull {
            title: "100% of it_all",
            author: "Second",
            at: "2020-05-01T23:59:59Z",
            lines: 100,
            ..DEFAULT_PULL
        },
        MergedPull {
            body: "It's \"quoted\"",
            repo: "acme/Web",
            at: "2020-05-02T00:00:00Z",
            lines: 200,
            ..DEFAULT_PULL
        },
        MergedPull {
            at: &yesterday,
            lines: 900,
            ..DEFAULT_PULL
        },
    ])
    .await;
    for (query, scores) in [
        ("", json!([50, 30, 20, 5])),
        ("repos=ACME/web", json!([30])),
        ("repos=acme/web, acme/api&authors=second", json!([20])),
        ("authors=nobody", json!([])),
        ("authors=SECOND,writer&max_score=20", json!([20, 5])),
        (
            "merged_after=2020-05-01&merged_before=2020-05-01",
            json!([20]),
        ),
        (
            "merged_before=2020-05-02T02:00:00+02:00&days=1",
            json!([30, 20, 5]),
        ),
        ("min_score=20.5&max_score=50", json!([50, 30])),
        ("days=2", json!([50])),
        ("days=0&merged_before=9999-12-31", json!([50, 30, 20, 5])),
        ("search=été in the straße", json!([5])),
        ("search=%25", json!([20])),
        ("search=t_a", json!([20])),
        ("search=it's \"Q", json!([30])),
    ] {
        assert_eq!(
            column(
                t.api(&format!("pull-requests?{query}")).await["items"]
                    .as_array()
                    .unwrap(),
                "score"
            ),
            scores,
            "{query}"
        );
    }
}

async fn rows_added_or_rescored_between_pages_cause_no_skip_or_repeat(engine: Engine) {
    let t = Tester::start_with(engine, |_| {
        vars(&[("TONNAGE_API_RATE_PER_MINUTE", "10000")])
    })
    .await;
    let mut rng = fastrand::Rng::with_seed(7);
    let random_merge = |rng: &mut fastrand::Rng| {
        let at = rng
            .choice([
                "2026-05-01T00:00:00Z",
                "2026-05-02T00:00:00Z",
                "2026-05-03T00:00:00Z",
            ])
            .unwrap();
        MergedPull {
            at,
            author: rng.choice(["one", "two", "three"]).unwrap(),
            ..DEFAULT_PULL
        }
    };
    t.add_merged(&(0..12).map(|_| random_merge(&mut rng)).collect::<Vec<_>>())
        .await;
    for filter in ["", "authors=one,two", "repos=acme/api", "authors=three"] {
        let items = |page: &Value| page["items"].as_array().unwrap().clone();
        let before = column(
            &items(&t.api(&format!("pull-requests?limit=200&{filter}")).await),
            "id",
        );
        let mut seen = Vec::new();
        let mut cursor = String::new();
        loop {
            let page = t
                .api(&format!(
                    "pull-requests?limit={}&cursor={cursor}&{filter}",
                    rng.u8(1..6)
                ))
                .await;
            seen.extend(items(&page).iter().map(|item| item["id"].clone()));
            let Some(next) = page["next_cursor"].as_str() else {
                break;
            };
            cursor = next.to_owned();
            if rng.u8(..3) == 0 {
                t.cli()
                    .run(&format!(
                        "rescore --org acme --repo api --pr {}",
                        rng.u8(1..=12)
                    ))
                    .await
                    .ok();
            }
            t.add_merged(&[random_merge(&mut rng)]).await;
        }
        assert_eq!(
            std::collections::HashSet::<&Value>::from_iter(&seen).len(),
            seen.len()
        );
        seen.retain(|id| before.as_array().unwrap().contains(id));
        assert_eq!(json!(seen), before, "{filter}");
    }
}

async fn the_csv_has_every_row_and_no_formula(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.add_merged(&[MergedPull {
        title: "=SUM(A1), \"twice\"",
        lines: 200,
        ..DEFAULT_PULL
    }])
    .await;
    let columns = "org_id, repo_id, contributor_id, state, outcome, counted, created_at, updated_at, merged_at, score, base_score, tier,
        effective_lines, artifact_lines, scope, architecture, implementation, risk, quality, perf_security, grader, settings_version,
        base_branch, head_sha, note, title, search_text";
    for round in 0..11 {
        t.database.execute(&format!("INSERT INTO changes (reference, {columns}) SELECT reference || '.{round}', {columns} FROM changes")).await;
    }
    let response = t
        .request("pull-requests?format=csv&limit=1")
        .await
        .send()
        .await
        .unwrap();
    assert_contains(
        response.headers()["content-disposition"].to_str().unwrap(),
        "attachment; filename=\"tonnage-pull-requests-20",
    );
    let csv = response
        .text()
        .await
        .unwrap()
        .replace(&t.github.origin, "GITHUB");
    let lines: Vec<_> = csv.lines().collect();
    assert_eq!(lines.len(), 1 + 2_048);
    insta::assert_snapshot!("csv", [lines[0], lines[2_048]].join("\n"));
}
