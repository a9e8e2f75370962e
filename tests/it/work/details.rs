//! A change's kind, AI involvement and time to merge, from the App and from imports.

use crate::import::{ONE, Project, lines};
use crate::pages::Visitor;
use crate::support::database::{Database, Engine};
use crate::support::github::NewPull;
use crate::tester::{HOUR, MINUTE, Tester, assert_contains, on_both_engines};

on_both_engines![
    a_label_from_the_settings_gives_the_kind,
    a_trailer_in_a_commit_marks_a_pull_request,
    time_to_merge_starts_when_a_draft_becomes_ready,
    time_to_merge_starts_at_opening_otherwise,
    an_import_finds_kinds_and_ai_marks,
    changes_of_an_earlier_release_are_classified_from_their_stored_text,
];

const CLAUDE: &str = "Claude <noreply@anthropic.com>";

/// Returns `title: VALUE` for each counted change, sorted.
async fn select_by_title(database: &Database, value: &str) -> Vec<String> {
    let select = format!("SELECT title || ': ' || {value} FROM changes WHERE counted ORDER BY 1");
    database.strings(&select).await
}

const AI: &str = "ai || ' ' || ai_tools";
const MINUTES: &str = "COALESCE(CAST(minutes_to_merge AS TEXT), 'unknown')";

async fn page_of_only_change(t: &Tester) -> String {
    let id = t.counted().await[0]["id"].as_str().unwrap().to_owned();
    let operator = Visitor::operator(t).await;
    operator
        .read(&format!("/orgs/acme/pull-requests/{id}"))
        .await
}

async fn a_label_from_the_settings_gives_the_kind(engine: Engine) {
    let t = Tester::start(engine).await;
    t.configure("kind_labels = ['Incident = fix']").await;
    let pull = t.open_pull("thing", 30);
    pull.alter(|pull| pull.labels.push("incident".to_owned()));
    pull.merge();
    t.settle().await;
    assert_eq!(
        select_by_title(&t.database, "kind").await,
        ["Add a thing: fix"]
    );
    assert_contains(
        &page_of_only_change(&t).await,
        "the settings map the label “incident”",
    );
}

async fn a_trailer_in_a_commit_marks_a_pull_request(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("thing", 30);
    let git = t.github.git("acme/api");
    let head = git.commit(
        &format!("More\n\nCo-Authored-By: {CLAUDE}"),
        &[("b.rs", "b();\n")],
    );
    pull.edit("synchronize", |pull| pull.head.1 = head);
    pull.merge();
    t.settle().await;
    assert_eq!(
        select_by_title(&t.database, AI).await,
        ["Add a thing: assisted Claude Code"]
    );
    assert_contains(
        &page_of_only_change(&t).await,
        "Claude Code: it is a co-author",
    );
}

async fn time_to_merge_starts_when_a_draft_becomes_ready(engine: Engine) {
    let t = Tester::start(engine).await;
    let draft = NewPull {
        is_draft: true,
        ..NewPull::default()
    };
    let pull = t.open_pull_with(draft, "thing", 30);
    t.wait(5 * HOUR).await;
    pull.edit("ready_for_review", |pull| pull.is_draft = false);
    t.wait(HOUR).await;
    let ready_at = pull.alter(|pull| pull.updated_at);
    pull.push(&[("b.rs", "b();\n")]);
    t.wait(HOUR).await;
    pull.merge()
        .alter(|pull| pull.merged_at = Some(ready_at + 7_200));
    t.settle().await;
    assert_eq!(
        select_by_title(&t.database, MINUTES).await,
        ["Add a thing: 120"]
    );
    assert_contains(&page_of_only_change(&t).await, "from ready for review");
}

async fn time_to_merge_starts_at_opening_otherwise(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("thing", 30);
    t.wait(3 * HOUR).await;
    pull.merge()
        .alter(|pull| pull.merged_at = Some(pull.created_at + 10_800));
    t.settle().await;
    assert_eq!(
        select_by_title(&t.database, MINUTES).await,
        ["Add a thing: 180"]
    );
}

async fn an_import_finds_kinds_and_ai_marks(engine: Engine) {
    let project = Project::new(engine).await;
    project.write(ONE, "fix: a squash (#1)", "squash", 20);
    project.write(CLAUDE, "By an agent", "agent", 20);
    let review = "Co-authored-by: Copilot <175728472+Copilot@users.noreply.github.com>";
    project.write(ONE, &format!("Reviewed\n\n{review}"), "reviewed", 20);
    project.branch("feature/export", "main");
    project.write(ONE, "First\n\nMade-with: Cursor", "first", 20);
    project.write(ONE, "Second", "second", 20);
    project.merge_pull_request(2, "feature/export", "main");
    project.import().await;

    let database = &project.database;
    assert_eq!(
        select_by_title(database, &format!("kind || ', ' || {AI}")).await,
        [
            "By an agent: unknown, agent Claude Code",
            "Reviewed: unknown, unmarked ",
            "Work 2: feature, assisted Cursor",
            "fix: a squash: fix, unmarked ",
        ]
    );
    let with_time = "changes WHERE minutes_to_merge IS NOT NULL";
    let titles = database
        .strings(&format!("SELECT title FROM {with_time}"))
        .await;
    assert_eq!(
        titles,
        ["Work 2"],
        "only a merged branch has a time to merge"
    );
}

#[tokio::test]
async fn an_operators_rules_apply_to_the_next_import() {
    let project = Project::new(Engine::Sqlite).await;
    project.commit(ONE, "Work\n\nRobo-Run: 7", &[("a.rs", &lines("a", 20))]);
    project.import().await;
    assert_eq!(
        select_by_title(&project.database, AI).await,
        ["Work: unmarked "]
    );

    let rules = project.database.folder.path().join("ai.toml");
    let cli = project
        .cli()
        .var("TONNAGE_AI_TOOLS_FILE", rules.to_str().unwrap());
    assert_contains(&cli.run("import").await.failure(), "TONNAGE_AI_TOOLS_FILE");
    std::fs::write(&rules, "[[tools]]\nname = 'Robo'\nlines = ['Robo-Run:']").unwrap();
    cli.run("import").await.ok();
    assert_eq!(
        select_by_title(&project.database, AI).await,
        ["Work: assisted Robo"]
    );
}

#[tokio::test]
async fn an_invalid_label_mapping_is_rejected() {
    let project = Project::new(Engine::Sqlite).await;
    let cli = project.cli().input("kind_labels = ['bug = broken']");
    let error = cli.run("settings set --org local").await.failure();
    assert_contains(&error, "invalid line `bug = broken`");
}

async fn changes_of_an_earlier_release_are_classified_from_their_stored_text(engine: Engine) {
    let t = Tester::start(engine).await;
    let pull = t.open_pull("thing", 30);
    pull.alter(|pull| pull.body = Some(format!("Co-Authored-By: {CLAUDE}")));
    pull.merge()
        .alter(|pull| pull.merged_at = Some(pull.created_at + 600));
    t.settle().await;
    let as_migrated = "UPDATE changes SET kind = 'unknown', ai = 'unmarked', ai_tools = '',
        minutes_to_merge = NULL, work_evidence = NULL";
    t.database.execute(as_migrated).await;
    t.wait(3 * MINUTE).await;
    assert_eq!(
        select_by_title(
            &t.database,
            &format!("kind || ', ' || {AI} || ', ' || {MINUTES}")
        )
        .await,
        ["Add a thing: feature, assisted Claude Code, 10"]
    );
}
