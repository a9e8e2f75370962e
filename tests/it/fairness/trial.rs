use crate::pages::Visitor;
use crate::support::code;
use crate::support::database::Engine;
use crate::support::github::NewPull;
use crate::tester::{DEFAULT_PULL, MergedPull, Tester, assert_contains, on_both_engines};

on_both_engines![
    a_trial_predicts_what_save_and_rescore_does,
    a_trial_covers_the_chosen_period_and_rules_about_whole_changes,
    a_repository_has_its_own_patterns_or_is_left_out,
];

const SETTINGS: &str = "/orgs/acme/settings";

/// Merges a change that scores 30. It has 200 lines, of which 100 are in `gen/`.
async fn merge_with_generated_file(t: &Tester, repo: &str) {
    let files = [
        ("src/a.rs", &*code(repo, 100)),
        ("gen/b.rs", &code("made", 100)),
    ];
    t.github
        .open(NewPull {
            repo,
            files: &files,
            ..NewPull::default()
        })
        .merge();
    t.settle().await;
}

async fn a_trial_predicts_what_save_and_rescore_does(engine: Engine) {
    let t = Tester::with_model(engine).await;
    merge_with_generated_file(&t, "acme/api").await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let form = admin.get(SETTINGS).await;
    let trial_page = admin
        .submit(&form, &[("exclude_files", "gen/\nmissing/"), ("try", "on")])
        .await;
    let text = trial_page.text();
    assert_contains(&text, "Points would go from 30 to about 20");
    assert_contains(&text, "Now 0 0 0 1 0 0 After a rescore 0 0 1 0 0 0");
    assert_contains(&text, "gen/ exclude_files new 1 file in 1 change gen/b.rs");
    assert_contains(&text, "missing/ exclude_files new Matches nothing");
    assert_eq!(t.database.count("settings_versions").await, 0);

    let cost = admin.submit(&trial_page, &[("rescore", "on")]).await;
    assert_contains(
        &cost.text(),
        "also needs a call if one of its files has another class",
    );
    assert_eq!(t.model.calls(), 1, "before the confirmation");
    admin
        .post("/orgs/acme/rescore", &[("confirmed", "on")])
        .await;
    t.settle().await;
    let result = admin.read("/orgs/acme/settings/rescore").await;
    assert_contains(&result, "The rescore has finished 1 of 1 changes");
    assert_contains(&result, "Points 30 → 20");
}

async fn a_trial_covers_the_chosen_period_and_rules_about_whole_changes(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let old = MergedPull {
        at: "2020-01-01T00:00:00Z",
        title: "Bump it",
        ..DEFAULT_PULL
    };
    t.add_merged(&[
        old,
        DEFAULT_PULL,
        MergedPull {
            author: "helper",
            ..DEFAULT_PULL
        },
    ])
    .await;
    let pull = t.open_pull("labelled", 5);
    pull.alter(|pull| pull.labels.push("no-score".to_owned()));
    pull.merge();
    t.settle().await;
    let admin = Visitor::signed_in(&t, "acme-admin").await;
    let form = admin.get(SETTINGS).await;
    let rules = [
        ("exclude_titles", "Bump *"),
        ("exclude_labels", "no-*"),
        ("exclude_authors", "helper"),
        ("try", "on"),
    ];
    let all = admin.submit(&form, &rules).await.text();
    assert_contains(&all, "Points would go from 20 to about 5");
    for line in [
        "Bump * exclude_titles",
        "no-* exclude_labels",
        "helper exclude_authors",
    ] {
        assert_contains(&all, &format!("{line} new 1 change"));
    }
    let recent = admin
        .submit(&form, &[&rules[..], &[("since", "2025-01-01")]].concat())
        .await;
    assert_contains(&recent.text(), "Bump * exclude_titles new Matches nothing");
}

async fn a_repository_has_its_own_patterns_or_is_left_out(engine: Engine) {
    let t = Tester::with_model(engine).await;
    t.configure("repository_exclude_files = ['API: gen/']\nexclude_repositories = ['*-box']")
        .await;
    t.github.create_repo("acme/web");
    t.github.create_repo("acme/sand-box");
    for repo in ["acme/api", "acme/web", "acme/sand-box"] {
        merge_with_generated_file(&t, repo).await;
    }
    let report = t.api("report?group_by=repository").await;
    let points = report["rows"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| format!("{} {}", row["key"], row["points"]));
    assert_eq!(
        points.collect::<Vec<_>>(),
        [r#""acme/web" 30"#, r#""acme/api" 20"#]
    );

    for (line, error) in [
        ("gen/", "line 2: expected REPOSITORY: PATTERN"),
        ("api: ./gen", "repository_exclude_files, line 2"),
    ] {
        let settings = t
            .cli()
            .input(format!("repository_exclude_files = ['# ours', '{line}']"));
        assert_contains(
            &settings.run("settings set --org acme").await.failure(),
            error,
        );
    }
}
