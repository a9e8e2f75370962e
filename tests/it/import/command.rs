//! The command's options and output, and `serve --import`.

use serde_json::{Value, json};

use super::{ONE, Project, TWO, lines};
use crate::support::database::{Database, Engine};
use crate::support::git::Git;
use crate::support::program::tonnage;
use crate::support::{code, eventually};
use crate::tester::{Tester, assert_contains, column, on_both_engines};

on_both_engines![
    merges_and_squashes_become_pull_requests_credited_to_their_authors,
    a_second_run_adds_only_what_is_new_and_one_bad_commit_stops_nothing,
    settings_apply_and_a_rescore_reads_the_folder_again,
    a_branch_that_was_updated_from_main_keeps_its_author,
    a_rewritten_commit_counts_once_and_a_same_named_folder_is_another_repository,
    both_forms_of_noreply_address_give_the_same_login,
    an_installed_organization_is_rejected,
    a_rescore_never_replaces_an_imported_grade_with_an_estimate,
    a_paid_import_states_its_cost_and_asks_first,
    a_paid_grade_survives_being_excluded_for_a_while,
    equal_diffs_in_one_batch_cost_one_call,
];

fn commit_file(git: &Git, author: &str, title: &str, name: &str) -> String {
    git.commit_with(
        &[&format!("--author={author}")],
        title,
        &[(&format!("{name}.rs"), &code(name, 30))],
    )
}

fn merge_topic(git: &Git) {
    let message = "Merge pull request #8 from acme/topic\n\nC merged";
    git.switch("main");
    git.run(&["merge", "--no-ff", "topic", "--message", message]);
}

async fn imported_changes(t: &Tester) -> Vec<Value> {
    let token = t
        .create_token("local", &uuid::Uuid::new_v4().to_string())
        .await;
    let response = t
        .client
        .get(format!("{}/api/v1/pull-requests", t.origin))
        .bearer_auth(token)
        .send()
        .await
        .unwrap();
    let mut items = response.json::<Value>().await.unwrap()["items"]
        .as_array()
        .unwrap()
        .clone();
    items.sort_by_key(|item| item["title"].to_string());
    items
}

async fn merges_and_squashes_become_pull_requests_credited_to_their_authors(engine: Engine) {
    let t = Tester::start(engine).await;
    let git = Git::init();
    git.run(&["remote", "add", "origin", "git@github.com:acme/shop.git"]);
    git.write(
        ".mailmap",
        "First Person <first@example.com> <old@example.com>\n",
    );
    commit_file(&git, "Nickname <old@example.com>", "A direct commit", "a");
    commit_file(
        &git,
        "Second <123+second-login@users.noreply.github.com>",
        "B squashed (#7)",
        "b",
    );
    git.switch("topic");
    commit_file(&git, "First Person <first@example.com>", "Part one", "c");
    commit_file(&git, "First Person <first@example.com>", "Part two", "d");
    merge_topic(&git);
    commit_file(
        &git,
        "dependabot[bot] <49699333+dependabot[bot]@users.noreply.github.com>",
        "D bumped (#9)",
        "e",
    );

    let summary = t.cli().inside(&git.root).run("import").await.ok();
    assert_eq!(
        summary.lines().next(),
        Some("Imported acme/shop (main) into local: 3 scored, 1 skipped.")
    );
    let items = imported_changes(&t).await;
    assert_eq!(column(&items, "external_id"), json!([null, 7, 8]));
    assert_eq!(
        column(&items, "contributor_username"),
        json!(["first-person", "second-login", "first-person"])
    );
    assert_eq!(
        [&items[2]["title"], &items[2]["html_url"]],
        ["C merged", "https://github.com/acme/shop/pull/8"]
    );
    assert_eq!(
        items[2]["score"],
        tonnage()
            .inside(&git.root)
            .run("score --json HEAD~1")
            .await
            .json()["score"]
    );
}

async fn a_second_run_adds_only_what_is_new_and_one_bad_commit_stops_nothing(engine: Engine) {
    let t = Tester::start(engine).await;
    let git = Git::with(&[("a.rs", &code("a", 30))]);
    let import = t.cli().inside(&git.root);
    import.run("import").await.ok();
    let broken = commit_file(&git, "A <a@example.com>", "Broken", "broken");
    commit_file(&git, "A <a@example.com>", "Valid", "valid");
    let blob = git.sha("HEAD:broken.rs");
    std::fs::remove_file(git.root.join("broken.rs")).unwrap();
    std::fs::remove_file(
        git.root
            .join(format!(".git/objects/{}/{}", &blob[..2], &blob[2..])),
    )
    .unwrap();
    let output = import.run("import").await;
    assert_contains(&output.err, &format!("{} is left out", &broken[..7]));
    assert_contains(&output.ok(), "1 scored, 1 imported before, 1 left out");
}

async fn settings_apply_and_a_rescore_reads_the_folder_again(engine: Engine) {
    let t = Tester::start(engine).await;
    let git = Git::with(&[("a.rs", &code("a", 30)), ("b.rs", &code("b", 300))]);
    let set = async |toml: &str| {
        t.cli()
            .input(toml)
            .run("settings set --org local")
            .await
            .ok()
    };
    set("exclude_files = ['b.rs']").await;
    t.cli().inside(&git.root).run("import").await.ok();
    let narrow = imported_changes(&t).await[0]["score"].as_u64();
    set("exclude_files = []").await;
    t.cli().run("rescore --org local").await.ok();
    t.settle().await;
    assert!(imported_changes(&t).await[0]["score"].as_u64() > narrow);
}

async fn a_branch_that_was_updated_from_main_keeps_its_author(engine: Engine) {
    let t = Tester::start(engine).await;
    let git = Git::init();
    commit_file(&git, "Root <root@example.com>", "A root", "a");
    git.switch("topic");
    commit_file(&git, "Branch <branch@example.com>", "Part", "c");
    git.switch("main");
    commit_file(&git, "Direct <direct@example.com>", "B direct", "b");
    git.switch("topic");
    git.run(&["merge", "--no-edit", "main"]);
    merge_topic(&git);
    t.cli().inside(&git.root).run("import").await.ok();
    assert_eq!(
        column(&imported_changes(&t).await, "contributor_username"),
        json!(["root", "direct", "branch"])
    );
}

async fn a_rewritten_commit_counts_once_and_a_same_named_folder_is_another_repository(
    engine: Engine,
) {
    let t = Tester::start(engine).await;
    let git = Git::init();
    commit_file(&git, "A <a@example.com>", "A draft (#2)", "a");
    t.cli().inside(&git.root).run("import").await.ok();
    git.commit_with(&["--amend"], "A better (#2)", &[]);
    t.cli().inside(&git.root).run("import").await.ok();

    let other = Git::init();
    let folder = tempfile::tempdir().unwrap();
    commit_file(&other, "B <b@example.com>", "B elsewhere", "b");
    let namesake = folder.path().join(git.root.file_name().unwrap());
    other.run(&["clone", "--quiet", ".", namesake.to_str().unwrap()]);
    t.cli().inside(&namesake).run("import").await.ok();
    let items = imported_changes(&t).await;
    assert_eq!(column(&items, "title"), json!(["A better", "B elsewhere"]));
    assert_ne!(items[0]["repo"], items[1]["repo"]);
}

#[tokio::test]
async fn a_short_name_that_two_repositories_share_is_ambiguous() {
    let t = Tester::start(Engine::Sqlite).await;
    for owner in ["north", "south"] {
        let git = Git::init();
        commit_file(&git, ONE, "A", owner);
        let url = format!("https://github.com/{owner}/api.git");
        git.run(&["remote", "add", "origin", &url]);
        t.cli().inside(&git.root).run("import").await.ok();
    }
    let error = t.cli().run("rescore --org local --repo api").await;
    assert_contains(&error.failure(), "use one of: north/api, south/api");
}

async fn both_forms_of_noreply_address_give_the_same_login(engine: Engine) {
    let t = Tester::start(engine).await;
    let git = Git::init();
    let long: String = (0..200)
        .map(|_| uuid::Uuid::new_v4().simple().to_string())
        .collect();
    commit_file(
        &git,
        &format!("Long <{long}@users.noreply.github.com>"),
        "D",
        "d",
    );
    commit_file(&git, "Alice <alice@users.noreply.github.com>", "A", "a");
    commit_file(&git, "Alice <7+alice@users.noreply.github.com>", "B", "b");
    commit_file(&git, "Alice <alice@example.com>", "C", "c");
    t.cli().inside(&git.root).run("import").await.ok();
    let logins = column(&imported_changes(&t).await, "contributor_username");
    assert_eq!(
        [&logins[0], &logins[1], &logins[3]],
        ["alice", "alice", &long[..60]]
    );
}

async fn an_installed_organization_is_rejected(engine: Engine) {
    let t = Tester::start(engine).await;
    let git = Git::with(&[("a.rs", "a();\n")]);
    assert_contains(
        &t.cli()
            .inside(&git.root)
            .run("import --org acme")
            .await
            .failure(),
        "tonnage backfill --org acme",
    );
}

async fn a_rescore_never_replaces_an_imported_grade_with_an_estimate(engine: Engine) {
    let t = Tester::start(engine).await;
    let git = Git::with(&[("a.rs", &code("a", 200))]);
    let cli_with_model = t.cli().with(t.model.vars("anthropic")).inside(&git.root);
    cli_with_model
        .run("import --provider anthropic --yes")
        .await
        .ok();
    t.cli().run("rescore --org local").await.ok();
    t.settle().await;
    assert_eq!(
        column(&imported_changes(&t).await, "estimated"),
        json!([false])
    );
    assert_contains(&t.cli().run("doctor").await.out, "1 job waiting");
}

async fn a_paid_import_states_its_cost_and_asks_first(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let git = Git::with(&[("a.rs", &code("a", 200))]);
    let cli = t.cli().inside(&git.root);
    cli.run("import --org free").await.ok();
    assert_contains(
        &cli.run("import --provider anthropic").await.failure(),
        "1 change, at a likely cost of $",
    );
    assert_eq!(t.model.calls(), 0);
    cli.run("import --provider anthropic --yes").await.ok();
    assert_eq!(column(&imported_changes(&t).await, "score"), json!([30]));

    for index in 0..12 {
        commit_file(&git, "A <a@example.com>", "More", &format!("more{index}"));
    }
    assert_contains(
        &cli.run("import --provider anthropic --yes").await.ok(),
        "12 scored",
    );
}

#[tokio::test]
async fn serve_imports_in_the_background_and_starts_even_if_it_cannot() {
    let database = Database::new(Engine::Sqlite).await;
    let git = Git::with(&[("a.rs", &code("a", 30))]);
    let program = tonnage().with(database.vars());
    let serving = program.serve(&["--import", git.path()]).await;
    eventually("the import ends", async || {
        serving.output().contains("1 scored")
    })
    .await;

    let mut serving = program
        .serve(&["--import", database.folder.path().to_str().unwrap()])
        .await;
    eventually("the folder is rejected", async || {
        serving.output().contains("is not in a git repository")
    })
    .await;
    assert!(serving.child.try_wait().unwrap().is_none());
}

#[tokio::test]
async fn the_summary_gives_dates_reasons_and_the_next_step() {
    let p = Project::new(Engine::Sqlite).await;
    p.write(
        "dependabot[bot] <1+dependabot[bot]@users.noreply.github.com>",
        "A",
        "a",
        20,
    );
    p.write(ONE, "B", "b", 20);
    p.write("authorone <uno@example.com>", "C", "c", 20);
    let summary = p.import().await;
    assert_contains(&summary, "Dates        2");
    assert_contains(
        &summary,
        "Skipped      1: The author matches dependabot[bot] in exclude_authors.",
    );
    assert_contains(
        &summary,
        "Next: review 1 suggested join with `tonnage people list --org local`",
    );
}

#[tokio::test]
async fn several_folders_and_a_folder_of_repositories_are_imported() {
    let p = Project::new(Engine::Sqlite).await;
    p.write(ONE, "A", "a", 20);
    let parent = tempfile::tempdir().unwrap();
    for (name, count) in [("api", 30), ("group/web", 40), ("empty", 0)] {
        let git = Git::at(parent.path().join(name));
        std::fs::create_dir_all(&git.root).unwrap();
        git.run(&["init", "--quiet"]);
        if count > 0 {
            git.commit_with(&["--author", TWO], name, &[("b.rs", &lines("b", count))]);
        }
    }
    let output = p
        .cli()
        .run_with(&["import", ".", parent.path().to_str().unwrap()])
        .await;
    assert_contains(&output.err, "empty has no commits yet");
    output.ok();
    assert_eq!(
        p.counted().await,
        [
            "A: author-one, 20",
            "api: author-two, 30",
            "group/web: author-two, 40"
        ]
    );
}

#[tokio::test]
async fn one_invalid_folder_stops_the_import_before_it_starts() {
    let p = Project::new(Engine::Sqlite).await;
    assert_contains(
        &p.cli().run("import . missing").await.failure(),
        "missing is not a folder",
    );
    assert_eq!(
        std::fs::read_dir(p.database.folder.path()).unwrap().count(),
        0
    );
}

#[tokio::test]
async fn a_damaged_repository_does_not_stop_the_others() {
    let damaged = Project::new(Engine::Sqlite).await;
    let root = damaged.git.sha("HEAD");
    damaged.write(TWO, "B", "b", 20);
    let object = format!(".git/objects/{}/{}", &root[..2], &root[2..]);
    std::fs::remove_file(damaged.git.root.join(object)).unwrap();
    let p = Project::new(Engine::Sqlite).await;
    p.write(ONE, "A", "a", 20);
    let output = p.cli().run_with(&["import", damaged.git.path(), "."]).await;
    assert_contains(
        &output.failure(),
        "1 of 2 repositories could not be imported",
    );
    assert_eq!(p.counted().await, ["A: author-one, 20"]);
}

#[tokio::test]
async fn a_blobless_clone_gets_a_warning() {
    let p = Project::new(Engine::Sqlite).await;
    p.write(ONE, "A", "a", 20);
    p.git.run(&["config", "uploadpack.allowFilter", "true"]);
    let clone = p.clone(&["--filter=blob:none"]);
    assert_contains(
        &p.cli().inside(&clone.root).run("import").await.err,
        "the import will be slow",
    );
}

#[tokio::test]
async fn a_running_server_picks_up_new_commits_in_every_folder() {
    let p = Project::new(Engine::Sqlite).await;
    let other = Git::with(&[("b.rs", &lines("b", 30))]);
    let _server = p
        .cli()
        .serve(&["--import", p.git.path(), "--import", other.path()])
        .await;
    eventually("both folders are imported", async || {
        p.counted().await.len() == 1
    })
    .await;
    p.write(ONE, "A", "a", 20);
    eventually("the new commit is imported", async || {
        p.counted().await.len() == 2
    })
    .await;
}

async fn a_paid_grade_survives_being_excluded_for_a_while(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let git = Git::with(&[("a.rs", &code("a", 200))]);
    let cli = t.cli().inside(&git.root);
    cli.run("import --provider anthropic --yes").await.ok();
    for settings in ["exclude_titles = ['*']", "exclude_titles = []"] {
        let set = t.cli().input(settings);
        set.run("settings set --org local").await.ok();
        t.cli().run("rescore --org local").await.ok();
        t.settle().await;
    }
    assert_eq!(column(&imported_changes(&t).await, "score"), json!([30]));
    assert_eq!(t.model.calls(), 1);
}

async fn equal_diffs_in_one_batch_cost_one_call(engine: Engine) {
    let t = Tester::with_model(engine).await;
    let git = Git::init();
    git.commit("Start", &[]);
    commit_file(&git, ONE, "Add a", "a");
    git.run(&["rm", "--quiet", "a.rs"]);
    git.commit("Remove a", &[]);
    commit_file(&git, ONE, "Add a again", "a");
    t.model.state().delay = std::time::Duration::from_millis(200);
    let cli = t.cli().inside(&git.root);
    cli.run("import --provider anthropic --yes").await.ok();
    assert_eq!(
        t.model.calls(),
        2,
        "one to add the file, and one to remove it"
    );
}
