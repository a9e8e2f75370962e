use reqwest::Method;
use serde_json::{Value, json};

use super::{PEOPLE, with_four_people};
use crate::pages::Visitor;
use crate::pages::routes::routes;
use crate::support::database::Engine;
use crate::tester::{DEFAULT_PULL, MergedPull, Tester, assert_contains, column, on_both_engines};

on_both_engines![
    no_route_or_tool_names_a_hidden_person,
    a_filter_or_search_cannot_single_someone_out,
    a_team_needs_three_active_people,
    a_members_median_leaves_out_deleted_accounts,
    the_operators_privacy_limit_overrides_the_setting,
    a_viewer_reads_one_organization_and_changes_nothing,
];

async fn set_level(t: &Tester, level: &str) {
    t.configure(&format!(
        "individual_figures = '{level}'\nexclude_authors = ['wyverne']"
    ))
    .await;
}

async fn status_and_body(t: &Tester, path: &str) -> (u16, String) {
    let response = t.request(path).await.send().await.unwrap();
    (response.status().as_u16(), response.text().await.unwrap())
}

/// Expands a route into paths: one for each change id and each query that could reveal a person.
fn request_paths(route: &str) -> Vec<String> {
    let path = (route
        .replace("{slug}", "acme")
        .replace("{*name}", "acme/api"))
    .replace("{name}", "Core")
    .replace("{team}", "1")
    .replace("{login}", "zephyra")
    .replace("{username}", "zephyra");
    let queries = [
        "",
        "?for=authors&format=csv&group_by=team",
        "?authors=zephyra&for=teams",
        "?group_by=contributor&for=repos",
    ];
    let paths = ["2", "5"].map(|id| path.replace("{id}", id));
    let mut all: Vec<String> = paths
        .iter()
        .flat_map(|path| queries.map(|query| format!("{path}{query}")))
        .collect();
    all.sort();
    all.dedup();
    all
}

/// Takes `(source, body)` pairs, and returns each source whose body names someone other than
/// `quillon`, the signed-in member.
fn sources_naming_others(responses: Vec<(String, String)>) -> Vec<String> {
    let names_someone = |body: &String| {
        PEOPLE[1..]
            .iter()
            .chain(&["wyverne"])
            .any(|name| body.contains(name))
    };
    let named = responses
        .into_iter()
        .filter(|(_, body)| names_someone(body));
    named.map(|(source, _)| source).collect()
}

async fn pages_naming_others(visitor: &Visitor) -> Vec<String> {
    let mut responses = Vec::new();
    // Settings name people without figures, so that admins can manage them.
    let is_report = |route: &str| {
        route.contains("{slug}") && (!route.contains("/settings") || route.ends_with("flags"))
    };
    for (_, route) in routes()
        .iter()
        .filter(|(method, route)| method == Method::GET && is_report(route))
    {
        for path in request_paths(route) {
            let page = visitor.get(&path).await;
            assert!(page.status < 500, "{path}: {}", page.text());
            // Links and the filter bar repeat what the caller sent.
            let echoes = page.status != 403 && path.contains("authors=zephyra");
            let body = if echoes {
                page.html.replace("authors=zephyra", "")
            } else {
                page.html
            };
            responses.push((path, body));
        }
    }
    sources_naming_others(responses)
}

async fn api_and_tools_naming_others(t: &Tester) -> Vec<String> {
    let mut responses = Vec::new();
    let document = t.api("openapi.json").await;
    for route in document["paths"].as_object().unwrap().keys() {
        for path in request_paths(route.trim_start_matches("/api/v1/")) {
            responses.push((path.clone(), status_and_body(t, &path).await.1));
        }
    }
    let candidates = json!({"id": "2", "username": "zephyra", "group_by": "contributor"});
    for tool in t.mcp("tools/list", json!({})).await["result"]["tools"]
        .as_array()
        .unwrap()
    {
        let mut arguments = candidates.as_object().unwrap().clone();
        arguments.retain(|name, _| tool["inputSchema"]["properties"].get(name).is_some());
        let result = t
            .mcp(
                "tools/call",
                json!({"name": tool["name"], "arguments": arguments}),
            )
            .await;
        responses.push((
            tool["name"].as_str().unwrap().to_owned(),
            result.to_string(),
        ));
    }
    for format in ["table", "json", "csv", "markdown"] {
        let output = t
            .cli()
            .run(&format!(
                "report --org acme --by contributor --format {format}"
            ))
            .await;
        responses.push((format!("report as {format}"), output.out));
    }
    sources_naming_others(responses)
}

async fn no_route_or_tool_names_a_hidden_person(engine: Engine) {
    let t = with_four_people(engine).await;
    set_level(&t, "everyone").await;
    t.add_merged(&[MergedPull {
        author: "wyverne",
        ..DEFAULT_PULL
    }])
    .await;
    t.adjust("2 --credit vortigo", "They paired").await.ok();
    let author = Visitor::signed_in(&t, "zephyra").await;
    author
        .post("/orgs/acme/pull-requests/2/flag", &[("note", "Low")])
        .await;
    let member = Visitor::signed_in(&t, "quillon").await;
    let viewer = Visitor::viewer(&t).await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let operator = Visitor::operator(&t).await;

    for (level, members_see, admins_see) in [
        ("everyone", true, true),
        ("self_and_admins", false, true),
        ("nobody", false, false),
    ] {
        set_level(&t, level).await;
        for (caller, may_see, named_in) in [
            ("member", members_see, pages_naming_others(&member).await),
            ("viewer", members_see, pages_naming_others(&viewer).await),
            ("admin", admins_see, pages_naming_others(&admin).await),
            ("operator", admins_see, pages_naming_others(&operator).await),
            ("token", admins_see, api_and_tools_naming_others(&t).await),
        ] {
            assert_eq!(
                !named_in.is_empty(),
                may_see,
                "{level}, {caller}: {named_in:#?}"
            );
        }
        let own_page = member.get("/orgs/acme/contributors/quillon").await;
        assert_eq!(
            own_page.status,
            if admins_see { 200 } else { 403 },
            "{level}"
        );
        assert_contains(
            &member.read("/orgs/acme/privacy").await,
            &format!("now {level}"),
        );
    }
    let people = t.cli().run("people list --org acme --json").await.json();
    assert_eq!(people["people"][0]["changes"], Value::Null);
    assert_contains(&admin.read("/orgs/acme/settings/teams/1").await, "zephyra");
}

async fn a_filter_or_search_cannot_single_someone_out(engine: Engine) {
    let t = with_four_people(engine).await;
    assert_eq!(
        t.api("report?search=zephyra").await["rows"][0]["changes"],
        1
    );
    set_level(&t, "nobody").await;
    assert_eq!(
        t.api("report?search=zephyra").await["rows"][0]["changes"],
        0
    );
    assert_eq!(t.api("report?search=thing").await["rows"][0]["changes"], 4);

    for (known, unknown) in [
        (
            "pull-requests?authors=zephyra",
            "pull-requests?authors=unheard",
        ),
        ("contributors/zephyra", "contributors/unheard"),
    ] {
        let (status, body) = status_and_body(&t, known).await;
        assert_eq!(status, 403, "{known}");
        assert_contains(&body, r#""error":"individual_figures_hidden""#);
        assert_eq!(status_and_body(&t, unknown).await, (status, body));
    }
    let item = &t.counted().await[0];
    for key in [
        "contributor_username",
        "contributor_display_name",
        "author_username",
        "teams",
    ] {
        assert_eq!(item.get(key), Some(&Value::Null), "{key}");
    }
}

async fn a_members_median_leaves_out_deleted_accounts(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.github.join("acme", "quillon", "active", "member");
    let now = t.clock.now().to_string();
    for (author, lines) in [
        ("quillon", 5),
        ("zephyra", 100),
        ("vortigo", 200),
        ("ghost", 900),
    ] {
        t.add_merged(&[MergedPull {
            author,
            lines,
            at: &now,
            ..DEFAULT_PULL
        }])
        .await;
    }
    set_level(&t, "self_and_admins").await;
    let member = Visitor::signed_in(&t, "quillon").await;
    let page = member.read("/orgs/acme/contributors/quillon").await;
    assert_contains(&page, "(organization median: 20)");
}

async fn a_team_needs_three_active_people(engine: Engine) {
    let t = with_four_people(engine).await;
    t.add_merged(&[MergedPull {
        author: "quillon",
        at: "2020-01-01T00:00:00Z",
        ..DEFAULT_PULL
    }])
    .await;
    set_level(&t, "nobody").await;
    let rows = async |query: &str| {
        t.api(&format!("report?{query}")).await["rows"]
            .as_array()
            .unwrap()
            .clone()
    };
    assert_eq!(column(&rows("group_by=team").await, "key"), json!(["Core"]));
    assert_eq!(
        column(&rows("group_by=team&interval=quarter").await, "points"),
        json!([60])
    );
    assert_eq!(column(&rows("teams=Core").await, "points"), json!([65]));
    for query in [
        "teams=Solo",
        "teams=Core,Solo",
        "teams=Core&merged_before=2021-01-01",
        "teams=No%20team",
    ] {
        for endpoint in ["report", "pull-requests"] {
            assert_eq!(
                status_and_body(&t, &format!("{endpoint}?{query}")).await.0,
                403,
                "{endpoint}?{query}"
            );
        }
    }
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    assert_eq!(admin.get("/orgs/acme/teams/Solo").await.status, 403);
    assert_contains(&admin.read("/orgs/acme/teams/Core").await, "Points 65");
    assert!(
        !admin
            .get("/orgs/acme/teams")
            .await
            .html
            .contains("/teams/Solo")
    );
}

async fn the_operators_privacy_limit_overrides_the_setting(engine: Engine) {
    let mut t = with_four_people(engine).await;
    t.vars
        .push(("TONNAGE_INDIVIDUAL_FIGURES".to_owned(), "nobody".to_owned()));
    t.restart().await;
    set_level(&t, "everyone").await;
    assert_eq!(status_and_body(&t, "contributors").await.0, 403);
    let report = t.cli().run("report --org acme --by contributor").await;
    assert_contains(
        &report.failure(),
        "hidden by the setting individual_figures",
    );
    let page = Visitor::operator(&t).await.read("/orgs/acme/privacy").await;
    assert_contains(&page, "operator allows at most nobody");
    let invalid = t
        .cli()
        .var("TONNAGE_INDIVIDUAL_FIGURES", "none")
        .run("org list")
        .await;
    assert_contains(
        &invalid.failure(),
        "expected everyone, self_and_admins or nobody",
    );
}

async fn a_viewer_reads_one_organization_and_changes_nothing(engine: Engine) {
    let t = with_four_people(engine).await;
    t.github.install("rival");
    t.settle().await;
    let viewer = Visitor::viewer(&t).await;
    assert_contains(&viewer.read("/orgs/acme/contributors").await, "zephyra");
    assert_eq!(viewer.get("/orgs/rival").await.status, 404);
    assert_eq!(viewer.get("/setup").await.status, 403);
    for (_, route) in routes()
        .iter()
        .filter(|(method, route)| method == Method::POST && route != "/logout")
    {
        assert_eq!(
            viewer.post(&request_paths(route)[0], &[]).await.status,
            403,
            "{route}"
        );
    }
    // Release 1 would mistake a session with an unprefixed hash and no account for the operator's.
    assert_eq!(
        t.database
            .count("sessions WHERE hash NOT LIKE 'viewer:%'")
            .await,
        0
    );
}
