//! `tonnage report`.

use super::pages::two_quarters;
use crate::support::database::Engine;
use crate::tester::{assert_contains, on_both_engines};

on_both_engines![
    json_and_csv_output_match_the_api,
    the_table_has_bars_and_markdown_escapes_names
];

async fn json_and_csv_output_match_the_api(engine: Engine) {
    let t = two_quarters(engine).await;
    t.configure("time_zone = 'Asia/Tokyo'").await;
    let command = "report --org acme --by team --since 2025-04-01 --until 2025-06-30 --format";
    let query = "report?group_by=team&merged_after=2025-04-01&merged_before=2025-06-30";
    assert_eq!(
        t.cli().run(&format!("{command} json")).await.json(),
        t.api(query).await
    );
    let csv = t
        .request(&format!("{query}&format=csv"))
        .await
        .send()
        .await
        .unwrap();
    assert_eq!(
        t.cli().run(&format!("{command} csv")).await.ok(),
        csv.text().await.unwrap()
    );

    let reversed = t
        .cli()
        .run("report --org acme --since 2025-06-01 --until 2025-01-01")
        .await;
    assert_contains(&reversed.failure(), "the dates are in the wrong order");
}

async fn the_table_has_bars_and_markdown_escapes_names(engine: Engine) {
    let changes = [
        super::change(0, "2025-05-01T00:00:00Z", 40),
        super::change(1, "2025-05-02T00:00:00Z", 10),
    ];
    let t = super::with_changes(engine, &changes).await;
    t.cli().run("people rename --org acme p1 a|@b").await.ok();
    let table = t.cli().run("report --org acme --by contributor").await.ok();
    assert_contains(&table, "Person 0     ████████████████████      40");
    assert_contains(&table, "a|@b         █████···············      10");
    let markdown = t
        .cli()
        .run("report --org acme --by contributor --format markdown")
        .await
        .ok();
    assert_contains(
        &markdown,
        "| a&#124;@\u{2060}b | 10 | 1 | 10 | 1 | – | – | – |",
    );
}
