//! Memberships follow people through joins, splits and renames.

use crate::import::{Project, THREE, TWO};
use crate::support::database::Engine;
use crate::tester::{DEFAULT_PULL, MergedPull, Tester, on_both_engines};

on_both_engines![
    a_membership_follows_a_rename_on_github,
    a_username_that_was_unknown_follows_a_later_rename,
    a_file_with_a_former_username_still_means_the_same_person,
    an_import_makes_an_unknown_username_known,
];

async fn merge_as(t: &Tester, author: &str) {
    t.add_merged(&[MergedPull {
        author,
        ..DEFAULT_PULL
    }])
    .await;
}

/// Renames the account on GitHub. Tonnage learns of it from the next pull request.
async fn rename(t: &Tester, old: &str, new: &str) {
    for account in &mut t.github.world().accounts {
        if account.login == old {
            account.login = new.to_owned();
        }
    }
    merge_as(t, new).await;
}

const TEAM: &str = "teams = [{ name = 'A', members = ['ada'] }]";

async fn a_membership_follows_a_rename_on_github(engine: Engine) {
    let t = Tester::start(engine).await;
    merge_as(&t, "ada").await;
    t.set_teams(TEAM).await;
    rename(&t, "ada", "ada-king").await;
    // Someone else takes the old login.
    merge_as(&t, "ada").await;
    assert_eq!(t.memberships().await, ["A: ada-king"]);
}

async fn a_username_that_was_unknown_follows_a_later_rename(engine: Engine) {
    let t = Tester::start(engine).await;
    t.set_teams(TEAM).await;
    merge_as(&t, "ada").await;
    rename(&t, "ada", "ada-king").await;
    assert_eq!(t.memberships().await, ["A: ada-king"]);
}

async fn a_file_with_a_former_username_still_means_the_same_person(engine: Engine) {
    let t = Tester::start(engine).await;
    merge_as(&t, "ada").await;
    t.set_teams(TEAM).await;
    rename(&t, "ada", "ada-king").await;
    for _ in 0..2 {
        assert_eq!(
            t.set_teams(TEAM).await,
            "The teams of acme are unchanged.\n"
        );
    }
}

async fn an_import_makes_an_unknown_username_known(engine: Engine) {
    let p = Project::new(engine).await;
    let file = "teams = [{ name = 'A', members = ['author-two'] }]";
    let warnings = async || p.cli().input(file).run("teams set --org local").await.err;
    p.write(THREE, "Add three", "three", 20);
    p.import().await;
    assert_ne!(warnings().await, "");
    p.write(TWO, "Add two", "two", 20);
    p.import().await;
    assert_eq!(warnings().await, "");
}
