//! The pages on which admins define teams, used without scripts.

use crate::pages::Visitor;
use crate::support::database::Engine;
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    an_admin_creates_a_team_and_adds_dated_members,
    renaming_a_team_keeps_its_sub_teams,
    deleting_a_team_moves_its_sub_teams_up,
    moving_someone_ends_their_other_membership_the_day_before,
    a_rejected_form_changes_nothing_and_keeps_its_values,
    a_team_cannot_be_moved_under_its_own_sub_team,
    a_membership_that_changed_meanwhile_is_not_overwritten,
    another_organizations_team_cannot_be_reached,
    concurrent_edits_are_all_kept,
    markup_in_names_is_escaped,
];

const PAGE: &str = "/orgs/acme/settings/teams";
const AS_DEFINED: [&str; 2] = ["Product", "Product/Payments: one"];

impl Visitor {
    async fn team_id(&self, name: &str) -> String {
        let link = format!(r#"settings/teams/(\d+)"[^>]*>{name}<"#);
        self.get(PAGE).await.find(&link)
    }

    pub async fn team_path(&self, name: &str) -> String {
        format!("{PAGE}/{}", self.team_id(name).await)
    }
}

async fn start(engine: Engine) -> (Tester, Visitor) {
    let t = Tester::start(engine).await;
    t.set_teams("teams = [{ name = 'Product' }, { name = 'Payments', parent = 'Product', members = ['one'] }]").await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    (t, admin)
}

async fn an_admin_creates_a_team_and_adds_dated_members(engine: Engine) {
    let (t, admin) = start(engine).await;
    let parent = admin.team_id("Product").await;
    let created = admin
        .post(PAGE, &[("name", " Search "), ("parent", &parent)])
        .await;
    assert_contains(&created.text(), "Team created");
    let path = admin.team_path("Search").await;
    let add = [
        ("edit", "add"),
        ("usernames", "@two, three,"),
        ("person", "four"),
        ("from", "2026-03-01"),
    ];
    admin.post(&path, &add).await;
    let stored = ("stored_from", "2026-03-01");
    admin
        .post(
            &path,
            &[
                ("edit", "dates"),
                ("username", "two"),
                stored,
                ("to", "2026-06-30"),
            ],
        )
        .await;
    admin
        .post(&path, &[("edit", "remove"), ("username", "three"), stored])
        .await;
    assert_eq!(
        t.memberships().await[2],
        "Product/Search: four 2026-03-01.., two ..2026-06-30"
    );
}

async fn renaming_a_team_keeps_its_sub_teams(engine: Engine) {
    let (t, admin) = start(engine).await;
    let path = admin.team_path("Product").await;
    admin
        .post(&path, &[("edit", "update"), ("name", "Core")])
        .await;
    assert_eq!(t.memberships().await, ["Core", "Core/Payments: one"]);
}

async fn deleting_a_team_moves_its_sub_teams_up(engine: Engine) {
    let (t, admin) = start(engine).await;
    admin
        .post(&admin.team_path("Product").await, &[("edit", "delete")])
        .await;
    assert_eq!(t.memberships().await, ["Payments: one"]);
}

async fn moving_someone_ends_their_other_membership_the_day_before(engine: Engine) {
    let (t, admin) = start(engine).await;
    let form = [
        ("edit", "add"),
        ("usernames", "ONE"),
        ("from", "2026-03-01"),
        ("move", "on"),
    ];
    admin.post(&admin.team_path("Product").await, &form).await;
    assert_eq!(
        t.memberships().await,
        [
            "Product: ONE 2026-03-01..",
            "Product/Payments: one ..2026-02-28"
        ]
    );
}

async fn a_rejected_form_changes_nothing_and_keeps_its_values(engine: Engine) {
    let (t, admin) = start(engine).await;
    let path = admin.team_path("Payments").await;
    for (usernames, from, to, expected) in [
        (
            "two",
            "2026-06-30",
            "2026-03-01",
            "is before their first day",
        ),
        ("two", "03/04/2026", "", "invalid date"),
        ("two, one", "", "", "one is already in this team"),
    ] {
        let form = [
            ("edit", "add"),
            ("usernames", usernames),
            ("from", from),
            ("to", to),
        ];
        let page = admin.post(&path, &form).await;
        assert_eq!(page.status, 422, "{form:?}");
        assert_contains(&page.text(), expected);
        assert_eq!(page.find(r#"name="usernames" value="([^"]*)""#), usernames);
    }
    let page = admin.post(PAGE, &[("name", "PRODUCT")]).await;
    assert_contains(&page.text(), "There is already a team named");
    assert_eq!(t.memberships().await, AS_DEFINED);
}

async fn a_team_cannot_be_moved_under_its_own_sub_team(engine: Engine) {
    let (t, admin) = start(engine).await;
    let parent = admin.team_id("Payments").await;
    let form = [("edit", "update"), ("name", "Product"), ("parent", &parent)];
    let page = admin.post(&admin.team_path("Product").await, &form).await;
    assert_contains(&page.text(), "the teams form a cycle");
    assert_eq!(t.memberships().await, AS_DEFINED);
}

async fn a_membership_that_changed_meanwhile_is_not_overwritten(engine: Engine) {
    let (t, admin) = start(engine).await;
    let path = admin.team_path("Payments").await;
    let form = |date| [("edit", "dates"), ("username", "one"), date];
    admin.post(&path, &form(("to", "2026-06-30"))).await;
    let page = admin.post(&path, &form(("from", "2026-03-01"))).await;
    assert_contains(&page.text(), "has changed since the page was loaded");
    assert_eq!(
        t.memberships().await[1],
        "Product/Payments: one ..2026-06-30"
    );
}

async fn another_organizations_team_cannot_be_reached(engine: Engine) {
    let (t, admin) = start(engine).await;
    t.github.install("rival");
    t.settle().await;
    let rival = Visitor::signed_in(&t, "rival-admin").await;
    let id = admin.team_id("Product").await;
    let path = format!("/orgs/rival/settings/teams/{id}");
    assert_eq!(rival.get(&path).await.status, 404);
    assert_eq!(rival.post(&path, &[("edit", "delete")]).await.status, 404);
    let nested = rival
        .post(
            "/orgs/rival/settings/teams",
            &[("name", "Spy"), ("parent", &id)],
        )
        .await;
    assert_eq!(nested.status, 422);
    assert_eq!(t.memberships().await, AS_DEFINED);
}

async fn concurrent_edits_are_all_kept(engine: Engine) {
    let (t, admin) = start(engine).await;
    let path = admin.team_path("Product").await;
    let forms =
        ["a", "b", "c", "d", "e", "f"].map(|username| [("edit", "add"), ("usernames", username)]);
    futures_util::future::join_all(forms.iter().map(|form| admin.post(&path, form))).await;
    assert_eq!(t.memberships().await[0], "Product: a, b, c, d, e, f");
}

async fn markup_in_names_is_escaped(engine: Engine) {
    let (_t, admin) = start(engine).await;
    let markup = "\"><img src=x>";
    let created = admin.post(PAGE, &[("name", markup)]).await;
    let path = created.url.split('?').next().unwrap();
    let team = admin
        .post(path, &[("edit", "add"), ("usernames", markup)])
        .await;
    for page in [team, admin.get(PAGE).await] {
        assert_contains(&page.text(), markup);
        assert!(!page.html.contains("<img src=x"), "{}", page.html);
    }
}
