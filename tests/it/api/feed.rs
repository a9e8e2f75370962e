//! `/api/v1/changes`, and the lists of teams and repositories.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::fairness::{PEOPLE, with_four_people};
use crate::reports::set_teams;
use crate::support::code;
use crate::support::database::Engine;
use crate::support::github::Merge;
use crate::tester::{DEFAULT_PULL, HOUR, MINUTE, MergedPull, Tester, on_both_engines};

on_both_engines![
    polling_ends_with_the_same_rows_as_a_full_export,
    a_write_that_commits_late_is_not_missed,
    teams_and_repositories_are_paged,
];

async fn all_pages(t: &Tester, path: &str) -> Vec<Value> {
    let mut items = Vec::new();
    let mut cursor = String::new();
    loop {
        let page = t.api(&format!("{path}&cursor={cursor}")).await;
        items.extend(page["items"].as_array().unwrap().iter().cloned());
        match page["next_cursor"].as_str() {
            Some(next) => cursor = next.to_owned(),
            None => return items,
        }
    }
}

/// A client that keeps the latest item for each id.
#[derive(Default)]
struct Warehouse {
    rows: BTreeMap<String, Value>,
    updated_after: String,
}

impl Warehouse {
    /// Fetches the items updated since the last poll, and returns their number.
    async fn poll(&mut self, t: &Tester) -> usize {
        let items = all_pages(
            t,
            &format!("changes?limit=3&updated_after={}", self.updated_after),
        )
        .await;
        for item in &items {
            self.updated_after = item["updated_at"].as_str().unwrap().to_owned();
            self.rows.insert(item["id"].to_string(), item.clone());
        }
        items.len()
    }
}

async fn apply_random_action(t: &Tester, random: &mut fastrand::Rng) -> String {
    let id = random.usize(1..=4);
    let person = PEOPLE[random.usize(..4)];
    let other = PEOPLE[random.usize(..4)];
    let command = match random.usize(..11) {
        0 => format!(
            "adjust --org acme {id} --score {} --reason Test",
            random.u8(..100)
        ),
        1 => format!("adjust --org acme {id} --exclude --reason Test"),
        2 => format!("adjust --org acme {id} --credit {person} --reason Test"),
        3 => format!("adjust --org acme {id} --undo --reason Test"),
        4 => format!("people join --org acme {person} {other}"),
        5 => format!("people split --org acme {person}"),
        6 => format!("people rename --org acme {person} Name{}", random.u8(..)),
        7 => {
            t.configure(&format!("exclude_authors = ['{person}']"))
                .await;
            "rescore --org acme".to_owned()
        }
        8 => {
            let teams =
                format!("[[teams]]\nname = 'T{id}'\nmembers = [{{ username = '{person}' }}]");
            set_teams(t, &teams).await;
            return teams;
        }
        9 => {
            // A direct commit is withdrawn once a pull request turns out to contain it.
            t.configure("score_direct_commits = true").await;
            t.github.world().lookup_lag_seconds = 1_800;
            let pull = t.open_pull(&format!("late{}", random.u32(..)), 30);
            pull.push(&[(&format!("src/more{}.rs", random.u32(..)), &code("more", 30))]);
            pull.merge_by(Merge::Rebase);
            for pause in [2 * MINUTE, 3 * MINUTE, HOUR + MINUTE] {
                t.wait(pause).await;
            }
            return "a withdrawal".to_owned();
        }
        _ => {
            t.add_merged(&[MergedPull {
                author: person,
                ..DEFAULT_PULL
            }])
            .await;
            return "a merge".to_owned();
        }
    };
    // Some of these commands are invalid and change nothing, so the exit status is ignored.
    t.cli().run(&command).await;
    command
}

async fn polling_ends_with_the_same_rows_as_a_full_export(engine: Engine) {
    let t = with_four_people(engine).await;
    let mut random = fastrand::Rng::with_seed(7);
    let mut warehouse = Warehouse::default();
    for _ in 0..40 {
        let action = apply_random_action(&t, &mut random).await;
        warehouse.poll(&t).await;
        t.settle().await;
        warehouse.poll(&t).await;
        let mut full = Warehouse::default();
        full.poll(&t).await;
        assert_eq!(warehouse.rows, full.rows, "after {action}");
    }
    assert_eq!(warehouse.poll(&t).await, 0, "items when nothing changed");
    let outcomes: Vec<&Value> = warehouse.rows.values().map(|row| &row["outcome"]).collect();
    assert!(outcomes.contains(&&json!("withdrawn")), "{outcomes:?}");

    let counted = all_pages(&t, "pull-requests?limit=200").await;
    assert_eq!(
        warehouse
            .rows
            .values()
            .filter(|row| row["counted"] == true)
            .count(),
        counted.len()
    );
    for item in counted {
        for (key, value) in item
            .as_object()
            .unwrap()
            .iter()
            .filter(|(key, _)| *key != "updated_at")
        {
            assert_eq!(
                &warehouse.rows[&item["id"].to_string()][key],
                value,
                "{key}"
            );
        }
    }
}

async fn a_write_that_commits_late_is_not_missed(engine: Engine) {
    let t = with_four_people(engine).await;
    let mut warehouse = Warehouse::default();
    assert_eq!(warehouse.poll(&t).await, 4);
    t.database
        .execute("UPDATE changes SET title = 'Late', updated_at = 1 WHERE id = 2")
        .await;
    assert_eq!(warehouse.poll(&t).await, 1);
    assert_eq!(warehouse.rows["\"2\""]["title"], "Late");
}

async fn teams_and_repositories_are_paged(engine: Engine) {
    let t = with_four_people(engine).await;
    t.github.create_repo("acme/web");
    t.add_merged(&[MergedPull {
        repo: "acme/web",
        ..DEFAULT_PULL
    }])
    .await;
    let teams = all_pages(&t, "teams?limit=1").await;
    assert_eq!(teams.len(), 2);
    assert_eq!(
        teams[1],
        json!({"name": "Solo", "parent": null, "members": [{"username": "xanthex", "from": null, "to": null}]})
    );
    let repositories = all_pages(&t, "repositories?limit=1&fields=name").await;
    assert_eq!(
        repositories,
        [json!({"name": "acme/api"}), json!({"name": "acme/web"})]
    );
}
