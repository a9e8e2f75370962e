//! Release 1 imported only first parents, and made a contributor of every address. The next import
//! corrects both, and keeps the settings, the tokens and the grades that were paid for.
//!
//! The folder `1-history` holds what release 1 stored for [`history`]. To record it again, set
//! `TONNAGE_TEST_RECORD_HISTORY` to release 1's binary.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{get, prompts_about, recorder, recording_paths, releases, restore, snapshot};
use crate::import::{ONE, TWO, lines};
use crate::support::database::{Engine, SECRET_KEY};
use crate::support::free_port;
use crate::support::git::Git;
use crate::tester::{Tester, assert_contains, on_both_engines};

on_both_engines![
    the_next_import_corrects_what_release_1_imported,
    a_queued_rescore_does_not_revive_a_withdrawn_release,
    an_import_since_a_release_keeps_the_work_inside_it,
];

/// Runs a git command at a fixed time, so that every commit has the id that was recorded.
fn run_at(git: &Git, day: u8, arguments: &[&str]) {
    let date = format!("2026-05-{day:02}T12:00:00Z");
    let mut command = git.command(arguments);
    command.envs([("GIT_AUTHOR_DATE", &date), ("GIT_COMMITTER_DATE", &date)]);
    assert!(command.output().unwrap().status.success(), "{arguments:?}");
}

fn history() -> Git {
    let git = Git::init();
    git.run(&["remote", "add", "origin", "git@github.com:acme/shop.git"]);
    let commit = |day, author: &str, name: &str, body: &str| {
        git.write(&format!("{name}.rs"), lines(name, 200));
        git.run(&["add", "--all"]);
        let message = format!("{name}\n\n{body}");
        run_at(&git, day, &["commit", "--author", author, "-m", &message]);
    };
    let merge = |day, number: u8, branch: &str, into: &str| {
        git.switch(into);
        let message = format!("Merge pull request #{number} from acme/{branch}\n\n{branch}");
        run_at(&git, day, &["merge", "--no-ff", branch, "-m", &message]);
    };
    run_at(&git, 1, &["commit", "--allow-empty", "-m", "Start"]);
    commit(2, ONE, "at_work", "");
    commit(3, "Author One <one@home.example>", "at_home", "");
    commit(4, "depot-bot <depot@example.com>", "automated", "");
    let agent = "Copilot <198982749+Copilot@users.noreply.github.com>";
    commit(5, agent, "requested", &format!("Co-authored-by: {TWO}"));
    git.switch("develop");
    for (day, number, author, name) in [(6, 1, ONE, "first"), (8, 2, TWO, "second")] {
        git.switch(name);
        commit(day, author, name, "");
        merge(day + 1, number, name, "develop");
    }
    merge(10, 3, "develop", "main");
    git
}

async fn record(folder: &Path, engine: Engine, binary: PathBuf) {
    let mut t = Tester::prepare(engine).await;
    let listen = format!("127.0.0.1:{}", free_port());
    t.origin = format!("http://{listen}");
    let release = (t.cli().binary(Some(binary)))
        .var("TONNAGE_LISTEN", &listen)
        .var("TONNAGE_SECRET_KEY", SECRET_KEY);
    let settings = release.clone().input("exclude_files = ['*.bak']");
    settings.run("settings set --org local").await.ok();
    let git = history();
    let cli_with_model = release.clone().with(t.model.vars("anthropic"));
    let import = format!("import {} --provider anthropic --yes", git.path());
    cli_with_model.run(&import).await.ok();
    let create = "token create --org local --name kept --expires never";
    let token = release.run(create).await.ok();

    let mut server = release.serve(&["--role", "web"]).await;
    let recording = json!({"local": snapshot(&t, &release, "local", token.trim()).await});
    server.child.kill().await.unwrap();
    let [database, expected] = recording_paths(folder, engine);
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(expected, format!("{recording:#}\n")).unwrap();
    recorder::dump(&t, &release, &database).await;
}

/// Returns each counted change as `title: username`, oldest first.
async fn credited_changes(t: &Tester, token: &str) -> Vec<String> {
    let list = get(t, token, "pull-requests").await;
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    (list["items"].as_array().unwrap().iter().rev())
        .map(|item| text(&item["title"]) + ": " + &text(&item["contributor_username"]))
        .collect()
}

async fn the_next_import_corrects_what_release_1_imported(engine: Engine) {
    let folder = releases().join("1-history");
    if let Some(binary) = std::env::var_os("TONNAGE_TEST_RECORD_HISTORY") {
        record(&folder, engine, binary.into()).await;
    }
    let (t, recording) = restore(&folder, engine).await;
    let token = recording["local"]["token"].as_str().unwrap();
    let settings = t.cli().run("settings show --org local").await.ok();
    assert_eq!(
        credited_changes(&t, token).await,
        [
            "at_work: author-one",
            "at_home: author-one-2",
            "automated: depot-bot",
            "requested: Copilot",
            "develop: author-one",
        ],
        "the migration alone changes nothing"
    );

    let git = history();
    let cli_with_model = t.cli().with(t.model.vars("anthropic")).inside(&git.root);
    let summary = cli_with_model
        .run("import --provider anthropic --yes")
        .await
        .ok();
    assert_eq!(
        credited_changes(&t, token).await,
        [
            "at_work: author-one",
            "at_home: author-one",
            "automated: depot-bot",
            "requested: author-two",
            "first: author-one",
            "second: author-two",
        ]
    );
    assert_contains(&summary, "1 withdrawn, 2 re-credited");
    for name in ["at_work", "at_home", "automated", "requested"] {
        assert_eq!(prompts_about(&t, name), 0, "model calls for {name}");
    }
    let estimates = "changes WHERE counted AND grader = 'estimate'";
    assert_eq!(t.database.count(estimates).await, 0, "estimates");
    let bot = get(&t, token, "contributors/depot-bot").await;
    assert_eq!(bot["is_bot"], true);
    let joined = get(&t, token, "contributors/author-one-2").await;
    assert_eq!(joined["username"], "author-one");
    assert_eq!(
        t.cli().run("settings show --org local").await.ok(),
        settings
    );
}

async fn a_queued_rescore_does_not_revive_a_withdrawn_release(engine: Engine) {
    let (mut t, recording) = restore(&releases().join("1-history"), engine).await;
    let token = recording["local"]["token"].as_str().unwrap();
    let git = history();
    let with_model = t.model.vars("anthropic");
    t.cli().run("rescore --org local --outdated").await.ok();
    t.cli().inside(&git.root).run("import").await.ok();
    let imported = credited_changes(&t, token).await;
    t.vars.extend(with_model);
    t.restart().await;
    assert_eq!(credited_changes(&t, token).await, imported);
    assert_eq!(t.database.count("jobs WHERE tenant <> 0").await, 0, "jobs");
}

async fn an_import_since_a_release_keeps_the_work_inside_it(engine: Engine) {
    let (t, recording) = restore(&releases().join("1-history"), engine).await;
    let token = recording["local"]["token"].as_str().unwrap();
    let git = history();
    let import = t.cli().inside(&git.root);
    import.run("import --since 2026-05-10").await.ok();
    assert_eq!(
        credited_changes(&t, token).await[4..],
        ["first: author-one", "second: author-two"]
    );
}
