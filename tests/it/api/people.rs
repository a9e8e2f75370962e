//! Contributors, their trends, and the organization.

use serde_json::json;

use crate::support::database::Engine;
use crate::tester::{DAY, Merged, Tester, USUAL, column, on_both_engines};

on_both_engines![
    a_contributor_is_summed_up,
    trends_have_every_period_and_are_paged,
    the_organization_is_the_tokens
];

async fn a_contributor_is_summed_up(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.github.create_repo("acme/web");
    let lately = (jiff::Timestamp::now() - DAY).to_string();
    t.record(&[
        USUAL,
        Merged {
            lines: 100,
            repo: "acme/web",
            ..USUAL
        },
        Merged {
            lines: 900,
            at: &lately,
            ..USUAL
        },
    ])
    .await;
    t.record(&[
        Merged {
            author: "dependabot[bot]",
            ..USUAL
        },
        Merged {
            author: "helper[bot]",
            ..USUAL
        },
    ])
    .await;
    let listed = t.api("contributors").await["items"]
        .as_array()
        .unwrap()
        .clone();
    assert_eq!(
        [column(&listed, "username"), column(&listed, "is_bot")],
        [json!(["writer", "helper[bot]"]), json!([false, true])]
    );
    assert_eq!(listed[0]["first_seen_at"], "2026-05-01T12:00:00.000Z");
    assert_eq!(
        listed[0]["profile_url"],
        format!("{}/writer", t.github.origin)
    );

    let person = t.api("contributors/WRITER").await;
    let distribution = json!({"high": 1, "medium": 1, "low": 1});
    let scores = json!({"average_score": 25, "total_prs": 3, "max_score": 50, "min_score": 5, "score_distribution": distribution});
    assert_eq!(
        [&person["current_scores"], &person["repositories"]],
        [&scores, &json!(["acme/api", "acme/web"])]
    );
    assert_eq!(
        t.api("contributors/writer?days=2").await["current_scores"]["total_prs"],
        1
    );
}

async fn trends_have_every_period_and_are_paged(engine: Engine) {
    let t = Tester::with_model(engine).await;
    // A Saturday that belongs to the last ISO week of the year before.
    let today: jiff::Timestamp = "2100-01-02T12:00:00Z".parse().unwrap();
    t.clock
        .advance(today.duration_since(jiff::Timestamp::now()).unsigned_abs());
    let token = t
        .cli()
        .run("token create --org acme --name far --expires never")
        .await
        .ok();
    let api = async |path: &str| {
        let request = t
            .client
            .get(format!("{}/api/v1/{path}", t.origin))
            .bearer_auth(token.trim());
        request
            .send()
            .await
            .unwrap()
            .json::<serde_json::Value>()
            .await
            .unwrap()
    };
    let at = |at, lines| Merged { at, lines, ..USUAL };
    t.record(&[
        at("2099-12-27T23:59:59Z", 5),
        at("2099-12-28T00:00:00Z", 100),
        at("2100-01-02T00:00:00Z", 5),
        Merged {
            author: "second",
            ..USUAL
        },
    ])
    .await;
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
    let first = api("trends/contributors?limit=1").await;
    let point =
        json!({"period": "2099-W53", "average_score": 13, "total_score": 25, "total_prs": 2});
    assert_eq!(first["contributors"][0]["points"][11], point);
    let second = api(&format!(
        "trends/contributors?periods=500&cursor={}",
        first["next_cursor"].as_str().unwrap()
    ))
    .await;
    assert_eq!(
        [
            &second["contributors"][0]["username"],
            &second["next_cursor"]
        ],
        [&json!("second"), &json!(null)]
    );
    assert_eq!(second["periods"].as_array().unwrap().len(), 52);
}

async fn the_organization_is_the_tokens(engine: Engine) {
    let mut org = Tester::start(engine).await.api("organization").await;
    uuid::Uuid::parse_str(org["id"].take().as_str().unwrap()).unwrap();
    assert_eq!(
        org,
        json!({"id": null, "slug": "acme", "name": "acme", "plan": null})
    );
}
