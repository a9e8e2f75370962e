//! Contributors, their trends, and the organization.

use serde_json::json;

use crate::support::database::Engine;
use crate::tester::{DAY, DEFAULT_PULL, MergedPull, Tester, column, on_both_engines};

on_both_engines![
    contributors_with_counted_changes_are_listed,
    a_trend_has_a_point_for_every_period,
    the_tokens_organization_is_returned,
    a_contributors_detail_summarizes_their_scores,
    days_limits_a_contributors_summary,
    trends_of_all_contributors_are_paged,
];

async fn with_three_contributors(engine: Engine) -> Tester {
    let t = Tester::with_model(engine).await;
    t.github.create_repo("acme/web");
    let yesterday = (jiff::Timestamp::now() - DAY).to_string();
    t.add_merged(&[
        DEFAULT_PULL,
        MergedPull {
            lines: 100,
            repo: "acme/web",
            ..DEFAULT_PULL
        },
        MergedPull {
            lines: 900,
            at: &yesterday,
            ..DEFAULT_PULL
        },
    ])
    .await;
    t.add_merged(&[
        MergedPull {
            author: "dependabot[bot]",
            ..DEFAULT_PULL
        },
        MergedPull {
            author: "helper[bot]",
            ..DEFAULT_PULL
        },
    ])
    .await;
    t
}

async fn contributors_with_counted_changes_are_listed(engine: Engine) {
    let t = with_three_contributors(engine).await;
    let listed = t.api("contributors").await["items"]
        .as_array()
        .unwrap()
        .clone();
    assert_eq!(
        column(&listed, "username"),
        json!(["writer", "helper[bot]"])
    );
    assert_eq!(column(&listed, "is_bot"), json!([false, true]));
    assert_eq!(listed[0]["first_seen_at"], "2026-05-01T12:00:00.000Z");
    assert_eq!(
        listed[0]["profile_url"],
        format!("{}/writer", t.github.origin)
    );
}

async fn a_contributors_detail_summarizes_their_scores(engine: Engine) {
    let t = with_three_contributors(engine).await;
    let person = t.api("contributors/WRITER").await;
    let distribution = json!({"high": 1, "medium": 1, "low": 1});
    let scores = json!({"average_score": 25, "total_prs": 3, "max_score": 50, "min_score": 5, "score_distribution": distribution});
    assert_eq!(person["current_scores"], scores);
    assert_eq!(person["repositories"], json!(["acme/api", "acme/web"]));
}

async fn days_limits_a_contributors_summary(engine: Engine) {
    let t = with_three_contributors(engine).await;
    assert_eq!(
        t.api("contributors/writer?days=2").await["current_scores"]["total_prs"],
        1
    );
}

/// Returns the server, in the year 2100, and a token that is still valid then.
async fn with_merges_around_new_year(engine: Engine) -> (Tester, String) {
    let t = Tester::with_model(engine).await;
    // This date is a Saturday in the last ISO week of the previous year.
    let today: jiff::Timestamp = "2100-01-02T12:00:00Z".parse().unwrap();
    t.clock
        .advance(today.duration_since(jiff::Timestamp::now()).unsigned_abs());
    let token = t
        .cli()
        .run("token create --org acme --name far --expires never")
        .await
        .ok();
    let at = |at, lines| MergedPull {
        at,
        lines,
        ..DEFAULT_PULL
    };
    t.add_merged(&[
        at("2099-12-27T23:59:59Z", 5),
        at("2099-12-28T00:00:00Z", 100),
        at("2100-01-02T00:00:00Z", 5),
        MergedPull {
            author: "second",
            ..DEFAULT_PULL
        },
    ])
    .await;
    (t, token.trim().to_owned())
}

async fn get_json(t: &Tester, token: &str, path: &str) -> serde_json::Value {
    let request = t.client.get(format!("{}/api/v1/{path}", t.origin));
    let response = request.bearer_auth(token).send().await.unwrap();
    response.json().await.unwrap()
}

async fn a_trend_has_a_point_for_every_period(engine: Engine) {
    let (t, token) = with_merges_around_new_year(engine).await;
    let api = async |path: &str| get_json(&t, &token, path).await;
    for (interval, periods, totals) in [
        (
            "day",
            json!(["2099-12-31", "2100-01-01", "2100-01-02"]),
            json!([0, 0, 5]),
        ),
        (
            "week",
            json!(["2099-W51", "2099-W52", "2099-W53"]),
            json!([0, 5, 25]),
        ),
        (
            "month",
            json!(["2099-11", "2099-12", "2100-01"]),
            json!([0, 25, 5]),
        ),
        (
            "quarter",
            json!(["2099-Q3", "2099-Q4", "2100-Q1"]),
            json!([0, 25, 5]),
        ),
    ] {
        let trend = api(&format!(
            "contributors/writer/trends?interval={interval}&periods=3"
        ))
        .await;
        assert_eq!(
            [
                &trend["periods"],
                &column(trend["points"].as_array().unwrap(), "total_score")
            ],
            [&periods, &totals]
        );
    }
}

async fn trends_of_all_contributors_are_paged(engine: Engine) {
    let (t, token) = with_merges_around_new_year(engine).await;
    let api = async |path: &str| get_json(&t, &token, path).await;
    let first = api("trends/contributors?limit=1").await;
    let point =
        json!({"period": "2099-W53", "average_score": 13, "total_score": 25, "total_prs": 2});
    assert_eq!(first["contributors"][0]["points"][11], point);
    let second = api(&format!(
        "trends/contributors?periods=500&cursor={}",
        first["next_cursor"].as_str().unwrap()
    ))
    .await;
    assert_eq!(second["contributors"][0]["username"], json!("second"));
    assert_eq!(second["next_cursor"], json!(null));
    assert_eq!(second["periods"].as_array().unwrap().len(), 52);
}

async fn the_tokens_organization_is_returned(engine: Engine) {
    let mut org = Tester::start(engine).await.api("organization").await;
    uuid::Uuid::parse_str(org["id"].take().as_str().unwrap()).unwrap();
    assert_eq!(
        org,
        json!({"id": null, "slug": "acme", "name": "acme", "plan": null})
    );
}
