//! Tokens, organizations, formats and rate limits.

use serde_json::{Value, json};

use super::ENDPOINTS;
use crate::support::database::Engine;
use crate::support::vars;
use crate::tester::{
    DAY, DEFAULT_PULL, MINUTE, MergedPull, Tester, assert_contains, on_both_engines,
};

on_both_engines![
    a_missing_token_is_401,
    a_token_is_forbidden_outside_the_api,
    no_endpoint_shows_another_organizations_data,
    only_the_list_of_pull_requests_has_csv,
    an_invalid_value_is_400_and_names_its_parameter,
    each_endpoint_is_rate_limited_per_minute_and_per_day,
    an_unknown_token_is_401,
    a_token_has_a_prefix_and_is_not_stored,
    a_revoked_or_expired_token_is_401,
    the_api_is_read_only,
    an_unknown_endpoint_is_404,
    a_huge_limit_an_unknown_parameter_and_a_nul_are_accepted,
    the_accept_header_chooses_between_json_and_csv,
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

async fn a_missing_token_is_401(engine: Engine) {
    let t = Tester::start(engine).await;
    for path in ENDPOINTS {
        let response = t
            .client
            .get(format!("{}/api/v1/{path}", t.origin))
            .send()
            .await
            .unwrap();
        assert_eq!(response.status(), 401);
        assert_contains(
            response.headers()["www-authenticate"].to_str().unwrap(),
            "Bearer",
        );
    }
}

async fn an_unknown_token_is_401(engine: Engine) {
    let t = Tester::start(engine).await;
    let (status, body) = get(&t, "tng_pat_guess", "organization").await;
    assert_eq!(status, 401);
    assert_eq!(body["statusCode"], json!(401));
    assert_eq!(body["error"], json!("invalid_token"));
}

async fn a_token_has_a_prefix_and_is_not_stored(engine: Engine) {
    let t = Tester::start(engine).await;
    let token = t.create_token("acme", "etl").await;
    let random_part = token.strip_prefix("tng_pat_").unwrap();
    assert_eq!(random_part.len(), 64);
    let stored = format!("tokens WHERE hash LIKE '%{random_part}%'");
    assert_eq!(t.database.count(&stored).await, 0);
}

async fn a_revoked_or_expired_token_is_401(engine: Engine) {
    let t = Tester::start(engine).await;
    let revoked = t.create_token("acme", "revoked").await;
    let yearly = t.create_token("acme", "yearly").await;
    let short_lived = t
        .cli()
        .run("token create --org acme --name brief --expires 90d")
        .await
        .ok();
    let permanent = t
        .cli()
        .run("token create --org acme --name lasting --expires never")
        .await
        .ok();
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
        let tokens = [
            ("revoked", &revoked),
            ("90d", &short_lived),
            ("1y", &yearly),
            ("never", &permanent),
        ];
        for ((name, token), expected) in tokens.into_iter().zip(expected) {
            let (status, _) = get(&t, token.trim(), "organization").await;
            assert_eq!(status, expected, "token {name}, {days} more days later");
        }
    }
}

async fn a_token_is_forbidden_outside_the_api(engine: Engine) {
    let t = Tester::start(engine).await;
    let token = t.create_token("acme", "etl").await;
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
}

async fn the_api_is_read_only(engine: Engine) {
    let t = Tester::start(engine).await;
    let token = t.create_token("acme", "etl").await;
    let write = t
        .client
        .post(format!("{}/api/v1/pull-requests", t.origin))
        .bearer_auth(&token);
    assert_eq!(write.send().await.unwrap().status(), 405);
}

async fn an_unknown_endpoint_is_404(engine: Engine) {
    let t = Tester::start(engine).await;
    let token = t.create_token("acme", "etl").await;
    assert_eq!(get(&t, &token, "nothing").await.0, 404);
}

async fn no_endpoint_shows_another_organizations_data(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.install("other");
    t.github.create_repo("other/web");
    t.add_merged(&[
        DEFAULT_PULL,
        MergedPull {
            repo: "other/web",
            author: "neighbour",
            ..DEFAULT_PULL
        },
    ])
    .await;
    let other_token = t.create_token("other", "etl").await;
    for (path, expected) in ENDPOINTS
        .into_iter()
        .zip([200, 404, 200, 404, 404, 200, 200, 200])
    {
        t.api(path).await;
        for query in ["", "?repos=acme/api", "?authors=writer"] {
            let (status, body) = get(&t, &other_token, &format!("{path}{query}")).await;
            assert_eq!(status, expected, "{path}");
            // A report's warning repeats the name that the caller sent.
            let body = (body
                .to_string()
                .replace("No repository is named “acme/api”.", ""))
            .replace("No contributor is named “writer”.", "");
            assert!(!body.contains("acme"), "{body}");
            assert!(!body.contains("writer"), "{body}");
        }
    }
    let csv = t
        .client
        .get(format!("{}/api/v1/pull-requests?format=csv", t.origin))
        .bearer_auth(&other_token);
    let csv = csv.send().await.unwrap().text().await.unwrap();
    assert!(csv.contains("other/web"), "{csv}");
    assert!(!csv.contains("acme"), "{csv}");
}

async fn assert_negotiates(t: &Tester, path: &str, accept: &str, status: u16, content_type: &str) {
    let request = t.request(path).await.header("accept", accept);
    let response = request.send().await.unwrap();
    assert_eq!(response.status(), status, "{path} with {accept}");
    let actual = response.headers()["content-type"].to_str().unwrap();
    assert!(
        actual.starts_with(content_type),
        "{path} with {accept}: {actual}"
    );
}

async fn only_the_list_of_pull_requests_has_csv(engine: Engine) {
    let t = Tester::start(engine).await;
    t.add_merged(&[DEFAULT_PULL]).await;
    for path in ENDPOINTS[1..].iter().filter(|path| **path != "report") {
        assert_negotiates(&t, path, "text/csv", 406, "application/json").await;
        let either = "text/csv, application/json;q=0.5";
        assert_negotiates(&t, path, either, 200, "application/json").await;
    }
}

async fn the_accept_header_chooses_between_json_and_csv(engine: Engine) {
    let t = Tester::start(engine).await;
    for (accept, content_type) in [
        ("text/csv", "text/csv"),
        ("*/*", "application/json"),
        ("text/csv;q=0.4, application/json", "application/json"),
        ("TEXT/CSV, */*;q=0.1", "text/csv"),
    ] {
        assert_negotiates(&t, "pull-requests", accept, 200, content_type).await;
    }
}

async fn an_invalid_value_is_400_and_names_its_parameter(engine: Engine) {
    let t = Tester::start(engine).await;
    let token = t.create_token("acme", "etl").await;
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
            assert_contains(
                body["message"].as_str().unwrap(),
                query.split('=').next().unwrap(),
            );
        }
    }
}

async fn a_huge_limit_an_unknown_parameter_and_a_nul_are_accepted(engine: Engine) {
    let t = Tester::start(engine).await;
    let token = t.create_token("acme", "etl").await;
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

async fn each_endpoint_is_rate_limited_per_minute_and_per_day(engine: Engine) {
    let limits = vars(&[
        ("TONNAGE_API_RATE_PER_MINUTE", "2"),
        ("TONNAGE_API_RATE_PER_DAY", "3"),
    ]);
    let t = Tester::start_with(engine, |_| limits).await;
    let rate_limited_headers = async || {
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
        get(&t, &t.create_token("acme", "second").await, "organization")
            .await
            .0,
        200
    );
    let [retry, minute, day] = rate_limited_headers().await;
    assert_eq!(retry, minute);
    assert!(minute <= 60, "retry-after-minute is {minute}");
    assert!(day > 80_000, "retry-after-day is {day}");
    t.api("contributors").await;

    t.clock.advance(MINUTE);
    t.api("organization").await;
    let [retry, _, day] = rate_limited_headers().await;
    assert_eq!(retry, day);
    t.clock.advance(DAY);
    t.api("organization").await;
}
