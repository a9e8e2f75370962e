//! Every route enforces its role.

use regex::Regex;
use reqwest::Method;

use super::Visitor;
use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![every_route_enforces_its_role_and_csrf_token];

/// Returns every method and path that needs a session. They are parsed from the router's source, so
/// that none can be forgotten.
pub fn routes() -> Vec<(Method, String)> {
    let source = include_str!("../../../src/web/pages/mod.rs");
    let behind_session = source.split(".route_layer(").next().unwrap();
    let path = Regex::new(r#""(/[^"]*)""#).unwrap();
    let method = Regex::new(r"\b(get|post|put|patch|delete)\(").unwrap();
    let parse_route = |route: &str| {
        let parse_method =
            |captures: regex::Captures<'_>| captures[1].to_uppercase().parse().unwrap();
        method
            .captures_iter(route)
            .map(|captures| {
                (
                    parse_method(captures),
                    path.captures(route).unwrap()[1].to_owned(),
                )
            })
            .collect::<Vec<_>>()
    };
    behind_session
        .split(".route(")
        .skip(1)
        .flat_map(parse_route)
        .collect()
}

async fn every_route_enforces_its_role_and_csrf_token(engine: Engine) {
    let t = Tester::start(engine).await;
    t.github.install("rival");
    t.github.join("acme", "member", "active", "member");
    t.github.join("acme", "invited", "pending", "admin");
    t.github
        .join("acme", "contractor", "active", "collaborator");
    t.github
        .join("acme", "accountant", "active", "billing_manager");
    t.merge_pull(
        NewPull {
            title: "A secret plan",
            ..NewPull::default()
        },
        "plan",
        20,
    )
    .await;
    let id = t.counted().await[0]["id"].as_str().unwrap().to_owned();
    let token = t.create_token("acme", "walker").await;
    t.github.join("acme", "writer", "active", "member");
    let flag = format!("/orgs/acme/pull-requests/{id}/flag");
    Visitor::signed_in(&t, "writer")
        .await
        .post(&flag, &[("note", "Too low")])
        .await;
    let anonymous = Visitor::anonymous(&t);
    let member = Visitor::signed_in(&t, "member").await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let mut outsiders = Vec::new();
    for login in ["rival-admin", "invited", "contractor", "accountant"] {
        outsiders.push(Visitor::signed_in(&t, login).await);
    }

    let routes = routes();
    assert!(routes.len() > 25, "{routes:?}");
    for (method, route) in routes.iter().filter(|(_, route)| route != "/logout") {
        let path = route
            .replace("{slug}", "acme")
            .replace("{id}", &id)
            // An earlier route creates this team.
            .replace("{team}", "1")
            .replace("{login}", "writer")
            .replace("{name}", "No%20team")
            .replace("{*name}", "acme/api")
            .replace("/options", "/options?for=repos")
            .replace("{username}", "writer");
        let request_as = async |visitor: &Visitor| match *method {
            Method::GET => visitor.get(&path).await,
            _ => {
                let csrf = visitor.csrf().await;
                let fields = [
                    ("csrf", &*csrf),
                    ("version", "0"),
                    ("restore", "0"),
                    ("name", "x"),
                    (
                        "action",
                        if route.ends_with("adjust") {
                            "credit"
                        } else {
                            "mark"
                        },
                    ),
                    ("reason", "To test"),
                    ("flag", "1"),
                    ("dismiss", "on"),
                    ("username", "writer"),
                    ("edit", "update"),
                    ("try", "on"),
                    ("remove", "on"),
                ];
                visitor.send(visitor.form(&path, &fields)).await
            }
        };
        let context = format!("{method} {route}");

        let response = anonymous
            .send(anonymous.request(method.clone(), &path))
            .await;
        assert_eq!(response.status, 303, "{context}");
        assert!(
            response.header("location").starts_with("/login"),
            "{context}"
        );
        assert_eq!(
            anonymous
                .send(anonymous.request(method.clone(), &path).bearer_auth(&token))
                .await
                .status,
            403,
            "{context}"
        );

        let is_operator_only = route.starts_with("/setup") && route != "/setup/installed";
        let is_admin_only = route.contains("{slug}")
            && (method == Method::POST
                || [
                    "people",
                    "{username}",
                    "model",
                    "tokens",
                    "jobs",
                    "flags",
                    "settings/rescore",
                    "settings/teams",
                    "{team}",
                ]
                .iter()
                .any(|end| route.ends_with(end)));
        for outsider in &outsiders {
            let response = request_as(outsider).await;
            assert!(!response.html.contains("acme"), "{context}");
            assert!(!response.header("location").contains("acme"), "{context}");
            assert_eq!(
                response.status == 404,
                route.contains("{slug}"),
                "{context}"
            );
            assert_eq!(response.status == 403, is_operator_only, "{context}");
        }
        for (visitor, is_forbidden) in [
            (&member, is_operator_only || is_admin_only),
            (&admin, is_operator_only || route.ends_with("/flag")),
        ] {
            let response = request_as(visitor).await;
            assert!(
                if is_forbidden {
                    response.status == 403
                } else {
                    [200, 303].contains(&response.status)
                },
                "{context}: {}",
                response.text()
            );
            assert_contains(
                response.header("content-security-policy"),
                "default-src 'none'",
            );
            assert_eq!(response.header("cache-control"), "no-store", "{context}");
        }

        if method == Method::POST {
            let own = admin.csrf().await;
            let other = member.csrf().await;
            let forgeries = [
                admin.form(&path, &[("name", "x")]),
                admin.form(&path, &[("csrf", other)]),
                admin
                    .form(&path, &[("csrf", own)])
                    .header("origin", "http://other.example")
                    .header("sec-fetch-site", "cross-site"),
            ];
            for forged in forgeries {
                let response = admin.send(forged).await;
                assert_eq!(response.status, 403, "{context}");
                assert!(response.html.contains("Nothing was changed"), "{context}");
            }
        }
    }
}
