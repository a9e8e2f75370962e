//! Tokens, organizations, formats and rate limits.

use serde_json::{Value, json};

use super::ENDPOINTS;
use crate::support::database::Engine;
use crate::support::vars;
use crate::tester::{DAY, MINUTE, Merged, Tester, USUAL, on_both_engines, says};

on_both_engines![
    a_missing_wrong_revoked_or_expired_token_is_401,
    a_token_is_forbidden_outside_the_api_and_nothing_can_be_written,
    no_endpoint_shows_another_organizations_data,
    only_the_list_of_pull_requests_has_csv,
    a_bad_value_is_400_and_names_its_parameter,
    each_endpoint_has_a_budget_for_the_minute_and_for_the_day,
];

async fn get(t: &Tester, token: &str, path: &str) -> (u16, Value) {
    let response = t
        .client
        .get(format!("{}/api/v1/{path}", t.origin))
        .bearer_auth(token)
        .send()
        .await
        .unwrap();
    (response.status().as_u16(), response.json().await.unwrap())
}

async fn a_missing_wrong_revoked_or_expired_token_is_401(engine: Engine) {
    let t = Tester::start(engine).await;
    for path in ENDPOINTS {
        let response = t
            .client
            .get(format!("{}/api/v1/{path}", t.origin))
            .send()
            .await
            .unwrap();
        assert_eq!(response.status(), 401);
        says(
            response.headers()["www-authenticate"].to_str().unwrap(),
            "Bearer",
        );
    }
    let (status, body) = get(&t, "tng_pat_guess", "organization").await;
    assert_eq!(
        (status, &body["statusCode"], &body["error"]),
        (401, &json!(401), &json!("invalid_token"))
    );

    let (revoked, yearly) = (
        t.mint("acme", "revoked").await,
        t.mint("acme", "yearly").await,
    );
    let brief = t
        .cli()
        .run("token create --org acme --name brief --expires 90d")
        .await
        .ok();
    let lasting = t
        .cli()
        .run("token create --org acme --name lasting --expires never")
        .await
        .ok();
    assert_eq!((&yearly[..8], yearly.len()), ("tng_pat_", 72));
    assert_eq!(
        t.database
            .count(&format!("tokens WHERE hash LIKE '%{}%'", &yearly[8..]))
            .await,
        0
    );
    t.cli()
        .run("token revoke --org acme --name revoked")
        .await
        .ok();
    for (days, expected) in [
        (0, [401, 200, 200, 200]),
        (91, [401, 401, 200, 200]),
        (275, [401, 401, 401, 200]),
    ] {
        t.clock.advance(days * DAY);
        for (token, expected) in [&revoked, &brief, &yearly, &lasting]
            .into_iter()
            .zip(expected)
        {
            assert_eq!(get(&t, token.trim(), "organization").await.0, expected);
        }
    }
}

async fn a_token_is_forbidden_outside_the_api_and_nothing_can_be_written(engine: Engine) {
    let t = Tester::start(engine).await;
    let token = t.mint("acme", "etl").await;
    for path in ["/", "/orgs/acme", "/metrics", "/api/v2/anything"] {
        let response = t
            .client
            .get(format!("{}{path}", t.origin))
            .bearer_auth(&token)
            .send()
            .await
            .unwrap();
        assert_eq!(response.status(), 403, "{path}");
    }
    let write = t
        .client
        .post(format!("{}/api/v1/pull-requests", t.origin))
        .bearer_auth(&token);
    assert_eq!(write.send().await.unwrap().status(), 405);
    assert_eq!(get(&t, &token, "nothing").await.0, 404);
}

async fn no_endpoint_shows_another_organizations_data(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.install("other");
    t.github.create_repo("other/web");
    t.record(&[
        USUAL,
        Merged {
            repo: "other/web",
            author: "neighbour",
            ..USUAL
        },
    ])
    .await;
    let theirs = t.mint("other", "etl").await;
    for (path, expected) in ENDPOINTS
        .into_iter()
        .zip([200, 404, 200, 404, 404, 200, 200])
    {
        t.api(path).await;
        for query in ["", "?repos=acme/api", "?authors=writer"] {
            let (status, body) = get(&t, &theirs, &format!("{path}{query}")).await;
            assert_eq!(status, expected, "{path}");
            assert!(
                !body.to_string().contains("acme") && !body.to_string().contains("writer"),
                "{body}"
            );
        }
    }
    let csv = t
        .client
        .get(format!("{}/api/v1/pull-requests?format=csv", t.origin))
        .bearer_auth(&theirs);
    let csv = csv.send().await.unwrap().text().await.unwrap();
    assert!(csv.contains("other/web") && !csv.contains("acme"), "{csv}");
}

async fn only_the_list_of_pull_requests_has_csv(engine: Engine) {
    let t = Tester::start(engine).await;
    t.record(&[USUAL]).await;
    let answer = async |path: &str, accept: &str| {
        let response = t
            .request(path)
            .await
            .header("accept", accept)
            .send()
            .await
            .unwrap();
        (
            response.status().as_u16(),
            response.headers()["content-type"]
                .to_str()
                .unwrap()
                .contains("csv"),
        )
    };
    for path in &ENDPOINTS[1..] {
        assert_eq!(answer(path, "text/csv").await, (406, false));
        assert_eq!(
            answer(path, "text/csv, application/json;q=0.5").await,
            (200, false)
        );
    }
    for (accept, is_csv) in [
        ("text/csv", true),
        ("*/*", false),
        ("text/csv;q=0.4, application/json", false),
        ("TEXT/CSV, */*;q=0.1", true),
    ] {
        assert_eq!(
            answer("pull-requests", accept).await,
            (200, is_csv),
            "{accept}"
        );
    }
}

async fn a_bad_value_is_400_and_names_its_parameter(engine: Engine) {
    let t = Tester::start(engine).await;
    let token = t.mint("acme", "etl").await;
    let in_list = [
        "merged_after=May",
        "merged_before=2026-02-30",
        "min_score=x",
        "max_score=NaN",
        "days=0",
        "limit=0",
        "limit=-1",
        "cursor=abc",
        "format=xml",
    ];
    let in_trends = ["interval=year", "periods=0", "cursor=%00"];
    for (path, queries) in [
        ("pull-requests", &in_list[..]),
        ("trends/contributors", &in_trends),
    ] {
        for query in queries {
            let (status, body) = get(&t, &token, &format!("{path}?{query}")).await;
            assert_eq!(status, 400, "{query}");
            says(
                body["message"].as_str().unwrap(),
                query.split('=').next().unwrap(),
            );
        }
    }
    assert_eq!(
        get(
            &t,
            &token,
            "pull-requests?limit=99999999999999999999&unknown=1&search=%00"
        )
        .await
        .0,
        200
    );
}

async fn each_endpoint_has_a_budget_for_the_minute_and_for_the_day(engine: Engine) {
    let limits = vars(&[
        ("TONNAGE_API_RATE_PER_MINUTE", "2"),
        ("TONNAGE_API_RATE_PER_DAY", "3"),
    ]);
    let t = Tester::start_with(engine, |_| limits).await;
    let refused = async || {
        let response = t.request("organization").await.send().await.unwrap();
        assert_eq!(response.status(), 429);
        ["retry-after", "retry-after-minute", "retry-after-day"].map(|name| {
            response.headers()[name]
                .to_str()
                .unwrap()
                .parse::<u32>()
                .unwrap()
        })
    };
    t.api("organization").await;
    assert_eq!(
        get(&t, &t.mint("acme", "second").await, "organization")
            .await
            .0,
        200
    );
    let [retry, minute, day] = refused().await;
    assert!(retry == minute && minute <= 60 && day > 80_000);
    t.api("contributors").await;

    t.clock.advance(MINUTE);
    t.api("organization").await;
    let [retry, _, day] = refused().await;
    assert_eq!(retry, day);
    t.clock.advance(DAY);
    t.api("organization").await;
}
