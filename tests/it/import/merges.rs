//! Which changes a history has, and who wrote each.

use super::{ONE, Project, THREE, TWO, lines};
use crate::support::database::Engine;
use crate::tester::{assert_contains, on_both_engines};

on_both_engines![
    a_release_is_replaced_by_its_pull_requests,
    a_branch_belongs_to_whoever_wrote_most_of_its_lines,
];

const BOT: &str = "upgrader[bot] <9+upgrader[bot]@users.noreply.github.com>";

async fn project() -> Project {
    Project::new(Engine::Sqlite).await
}

async fn a_release_is_replaced_by_its_pull_requests(engine: Engine) {
    let p = Project::new(engine).await;
    p.branch("develop", "main");
    for (number, author, count) in [(1, ONE, 20), (2, TWO, 300), (3, ONE, 21)] {
        p.pull_request(number, author, count, "develop");
    }
    p.merge_pull_request(4, "develop", "main");
    p.import().await;
    assert_eq!(
        p.counted().await,
        [
            "Work 1: author-one, 20",
            "Work 2: author-two, 300",
            "Work 3: author-one, 21"
        ]
    );
    assert_contains(&p.reason(4).await, "This is a release");
}

#[tokio::test]
async fn a_release_of_direct_commits_keeps_each_author_and_time() {
    let p = project().await;
    p.branch("develop", "main");
    p.git.write("a.rs", lines("a", 20));
    p.git.run(&["add", "--all"]);
    let mut commit = p
        .git
        .command(&["commit", "--quiet", "--message=A", "--author", ONE]);
    assert!(
        commit
            .env("GIT_COMMITTER_DATE", "2020-01-01T00:00:00Z")
            .status()
            .unwrap()
            .success()
    );
    p.write(TWO, "B", "b", 30);
    p.merge("develop", "main", "Merge branch 'develop'");
    p.import().await;
    assert_eq!(
        p.counted().await,
        ["A: author-one, 20", "B: author-two, 30"]
    );
    assert_eq!(
        p.select("local", "c.title", "c.merged_at = 1577836800000")
            .await,
        ["A"]
    );
}

#[tokio::test]
async fn a_release_is_recognized_by_its_title_if_it_names_no_branch() {
    let p = project().await;
    p.branch("develop", "main");
    p.write(ONE, "A", "a", 20);
    p.write(TWO, "B", "b", 30);
    p.merge("develop", "main", "Release 2.0");
    p.branch("topic", "main");
    p.write(ONE, "C", "c", 20);
    p.write(ONE, "D", "d", 20);
    p.merge("topic", "main", "Release the lock earlier");
    p.import().await;
    assert_eq!(
        p.counted().await,
        [
            "A: author-one, 20",
            "B: author-two, 30",
            "Release the lock earlier: author-one, 40"
        ]
    );
}

#[tokio::test]
async fn a_branch_that_started_before_since_is_imported_whole() {
    let p = project().await;
    let write_long_ago = |name: &str| {
        p.git.write(&format!("{name}.rs"), lines(name, 20));
        p.git.run(&["add", "--all"]);
        let mut commit = p.git.command(&["commit", "-qm", name, "--author", ONE]);
        commit.env("GIT_COMMITTER_DATE", "2020-01-01T00:00:00Z");
        assert!(commit.status().unwrap().success());
    };
    p.git.run(&["checkout", "--quiet", "--orphan", "old"]);
    write_long_ago("root");
    p.branch("topic", "old");
    write_long_ago("started");
    p.write(ONE, "Finished", "finished", 5);
    p.branch("main", "old");
    write_long_ago("direct");
    p.merge_pull_request(1, "topic", "main");
    p.cli().run("import --since 2021-01-01").await.ok();
    assert_eq!(p.counted().await, ["Work 1: author-one, 25"]);
}

#[tokio::test]
async fn a_branch_of_any_name_that_contains_squashed_pull_requests_is_split_into_them() {
    let p = project().await;
    p.branch("epic", "main");
    p.write(ONE, "A (#1)", "a", 20);
    p.write(TWO, "B (#2)", "b", 30);
    p.merge_pull_request(3, "epic", "main");
    p.import().await;
    assert_eq!(
        p.counted().await,
        ["A: author-one, 20", "B: author-two, 30"]
    );
}

#[tokio::test]
async fn an_issue_number_in_a_topic_branch_does_not_split_it() {
    let p = project().await;
    p.branch("topic", "main");
    p.write(
        "Author <author@example.com>",
        "Fix the crash (#77)",
        "a",
        20,
    );
    p.write("Author <author@example.com>", "Test it", "b", 10);
    p.git
        .run(&["config", "committer.email", "noreply@github.com"]);
    p.merge_pull_request(3, "topic", "main");
    p.import().await;
    assert_eq!(p.counted().await, ["Work 3: author, 30"]);
}

#[tokio::test]
async fn a_forks_develop_is_an_ordinary_topic_branch() {
    let p = project().await;
    p.git
        .run(&["remote", "add", "origin", "git@github.com:acme/shop.git"]);
    p.branch("fork", "main");
    p.write(ONE, "A", "a", 20);
    p.write(ONE, "B", "b", 10);
    p.merge(
        "fork",
        "main",
        "Merge pull request #1 from someone/develop\n\nWork",
    );
    p.import().await;
    assert_eq!(p.counted().await, ["Work: author-one, 30"]);
}

#[tokio::test]
async fn a_git_pull_merge_keeps_the_authors_of_the_pulled_commits() {
    let p = project().await;
    p.branch("pushed", "main");
    p.write(TWO, "B", "b", 30);
    p.write(THREE, "C", "c", 40);
    p.git.switch("main");
    p.write(ONE, "A", "a", 20);
    p.merge(
        "pushed",
        "main",
        "Merge branch 'main' of github.com:acme/shop",
    );
    p.import().await;
    assert_eq!(
        p.counted().await,
        [
            "A: author-one, 20",
            "B: author-two, 30",
            "C: author-three, 40"
        ]
    );
}

#[tokio::test]
async fn a_hotfix_that_is_merged_into_both_branches_counts_once() {
    let p = project().await;
    p.branch("develop", "main");
    p.pull_request(1, ONE, 20, "develop");
    p.pull_request(2, TWO, 30, "main");
    p.merge_pull_request(3, "topic-2", "develop");
    p.merge("main", "develop", "Merge branch 'main' into develop");
    p.merge_pull_request(4, "develop", "main");
    p.import().await;
    assert_eq!(
        p.counted().await,
        ["Work 1: author-one, 20", "Work 2: author-two, 30"]
    );
    assert_contains(&p.reason(3).await, "landed through another change");
}

#[tokio::test]
async fn a_topic_branch_does_not_repeat_the_hotfix_it_started_from() {
    let p = project().await;
    p.branch("develop", "main");
    p.write(THREE, "C", "c", 10);
    p.pull_request(1, TWO, 300, "main");
    p.branch("topic", "main");
    p.write(ONE, "A", "a", 20);
    p.merge_pull_request(2, "topic", "develop");
    p.merge_pull_request(3, "develop", "main");
    p.import().await;
    assert_eq!(
        p.counted().await,
        [
            "A: author-one, 20",
            "C: author-three, 10",
            "Work 1: author-two, 300"
        ]
    );
}

#[tokio::test]
async fn a_topic_branch_that_started_from_a_release_is_one_change() {
    let p = project().await;
    p.branch("develop", "main");
    p.pull_request(1, TWO, 30, "develop");
    p.merge_pull_request(2, "develop", "main");
    p.branch("topic", "main");
    p.write(ONE, "A", "a", 20);
    p.write(ONE, "B", "b", 20);
    p.merge_pull_request(3, "topic", "develop");
    p.merge_pull_request(4, "develop", "main");
    p.import().await;
    assert_eq!(
        p.counted().await,
        ["Work 1: author-two, 30", "Work 3: author-one, 40"]
    );
}

#[tokio::test]
async fn a_merge_that_discards_its_branch_counts_none_of_it() {
    let p = project().await;
    p.branch("develop", "main");
    p.pull_request(1, ONE, 20, "develop");
    p.git.switch("main");
    p.write(TWO, "B", "b", 30);
    p.git
        .run(&["merge", "--strategy=ours", "--no-edit", "develop"]);
    p.import().await;
    assert_eq!(p.counted().await, ["B: author-two, 30"]);
}

#[tokio::test]
async fn an_octopus_merge_keeps_each_branchs_author() {
    let p = project().await;
    for (name, author) in [("a", ONE), ("b", TWO)] {
        p.branch(name, "main");
        p.write(author, name, name, 20);
    }
    p.git.switch("main");
    p.git.run(&["merge", "--no-ff", "--no-edit", "a", "b"]);
    p.import().await;
    assert_eq!(
        p.counted().await,
        ["a: author-one, 20", "b: author-two, 20"]
    );
}

async fn a_branch_belongs_to_whoever_wrote_most_of_its_lines(engine: Engine) {
    let p = Project::new(engine).await;
    p.branch("topic", "main");
    for name in ["a", "b", "c"] {
        p.write(ONE, "Small", name, 5);
    }
    p.commit(ONE, "Lock", &[("Cargo.lock", &lines("locked", 900))]);
    p.write(TWO, "Large", "d", 100);
    p.merge_pull_request(1, "topic", "main");
    p.import().await;
    assert_eq!(p.counted().await, ["Work 1: author-two, 115"]);
}

#[tokio::test]
async fn lines_that_the_branch_removed_again_do_not_decide_its_author() {
    let p = project().await;
    p.branch("topic", "main");
    p.write(TWO, "Real", "a", 40);
    p.commit(
        ONE,
        "Try",
        &[("a.rs", &(lines("a", 40) + &lines("scratch", 300)))],
    );
    p.commit(ONE, "Undo", &[("a.rs", &lines("a", 40))]);
    p.merge_pull_request(1, "topic", "main");
    p.import().await;
    assert_eq!(p.counted().await, ["Work 1: author-two, 40"]);
}

#[tokio::test]
async fn a_branch_without_effective_lines_belongs_to_whoever_changed_most() {
    let p = project().await;
    p.branch("topic", "main");
    for name in ["a", "b", "c"] {
        p.commit(ONE, "Typo", &[(&format!("docs/{name}.md"), name)]);
    }
    p.commit(TWO, "Guide", &[("docs/guide.md", &lines("guide", 40))]);
    p.merge_pull_request(1, "topic", "main");
    p.import().await;
    assert_eq!(p.counted().await, ["Work 1: author-two, 0"]);
}

#[tokio::test]
async fn one_persons_addresses_add_up_within_a_branch() {
    let p = project().await;
    p.branch("topic", "main");
    p.write(TWO, "B", "b", 40);
    p.write(ONE, "A", "a", 30);
    p.write("Author One <one@home.example>", "C", "c", 30);
    p.merge_pull_request(1, "topic", "main");
    p.import().await;
    assert_eq!(p.counted().await, ["Work 1: author-one, 100"]);
}

#[tokio::test]
async fn a_branch_never_goes_to_a_bot_if_a_person_wrote_any_of_it() {
    let p = project().await;
    p.branch("upgrade", "main");
    p.write(BOT, "Upgrade", "a", 200);
    p.write(TWO, "Fix", "b", 3);
    p.merge_pull_request(1, "upgrade", "main");
    p.import().await;
    assert_eq!(p.counted().await, ["Work 1: author-two, 203"]);
}

#[tokio::test]
async fn a_persons_work_on_an_excluded_bots_branch_still_counts() {
    let p = project().await;
    p.branch("upgrade", "main");
    p.write(
        "dependabot[bot] <49699333+dependabot[bot]@users.noreply.github.com>",
        "Upgrade",
        "a",
        1,
    );
    p.write(TWO, "Fix", "b", 200);
    p.merge_pull_request(1, "upgrade", "main");
    p.import().await;
    assert_eq!(p.counted().await, ["Work 1: author-two, 201"]);
}

#[tokio::test]
async fn a_gitlab_merge_request_has_its_number_title_and_link() {
    let p = project().await;
    p.git
        .run(&["remote", "add", "origin", "git@git.example:acme/shop.git"]);
    p.branch("quotas", "main");
    p.write(ONE, "A (#3)", "a", 20);
    p.merge(
        "quotas",
        "main",
        "Merge branch 'quotas' into 'main'\n\nAdd quotas\n\nSee merge request acme/shop!12",
    );
    p.import().await;
    assert_eq!(
        p.select(
            "local",
            "c.number || ' ' || c.title || ' ' || c.url",
            "c.counted"
        )
        .await,
        ["12 Add quotas https://git.example/acme/shop/-/merge_requests/12"]
    );
}
