//! Changes and reports as CSV.

use super::words::plain;
use crate::reports::changes::{ExportedChange, ListedChange};
use crate::reports::report::ReportRow;
use crate::scoring::effort::Tier;

/// The first 21 columns match GitVelocity's export. The others are named after the API's keys.
const COLUMNS: [&str; 35] = [
    "Repository",
    "Type",
    "Reference",
    "Title",
    "Author Login",
    "Author Name",
    "URL",
    "Created At",
    "Merged At",
    "Score",
    "Base Score",
    "ESF Tier",
    "ESF Multiplier",
    "Effective Lines",
    "Scope",
    "Architecture",
    "Implementation",
    "Risk",
    "Quality",
    "Perf/Security",
    "Grader",
    "author_username",
    "is_bot",
    "teams",
    "kind",
    "ai",
    "ai_tools",
    "hours_to_merge",
    "net_lines",
    "reworked_lines",
    "adjusted",
    "id",
    "additions",
    "deletions",
    "exact_score",
];
/// Delimiters that a spreadsheet may use instead of the comma, depending on its locale or settings.
const OTHER_SEPARATORS: [char; 2] = [';', '|'];
const FORMULA_PREFIXES: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

pub fn header() -> String {
    COLUMNS.join(",") + "\n"
}

pub fn rows(changes: &[ExportedChange]) -> String {
    let line = |change| record(change).join(",") + "\n";
    changes.iter().map(line).collect()
}

/// Renders a report, with its JSON keys as the column names. A null is an empty cell.
pub fn report(rows: &[ReportRow]) -> String {
    let fields = |row: &ReportRow| match serde_json::to_value(row) {
        Ok(serde_json::Value::Object(fields)) => fields,
        _ => serde_json::Map::new(),
    };
    let cell = |value: &serde_json::Value| match value {
        serde_json::Value::Null => String::new(),
        serde_json::Value::String(text) => text_cell(text),
        number_or_boolean => number_or_boolean.to_string(),
    };
    let names: Vec<String> = fields(&ReportRow::default()).keys().cloned().collect();
    let mut csv = names.join(",") + "\n";
    for row in rows {
        let cells: Vec<String> = fields(row).values().map(cell).collect();
        csv.extend([&cells.join(","), "\n"]);
    }
    csv
}

/// Encodes untrusted text as a cell that stays text in a spreadsheet and in a terminal.
///
/// Tabs, line breaks and other control characters are replaced. An apostrophe goes before anything
/// that would start a formula, both at the start and after each of [`OTHER_SEPARATORS`]: a
/// spreadsheet that splits only at those ignores quotes that open in the middle of its cell.
///
/// The `csv` crate is not used because it cannot be told to quote a particular field.
fn text_cell(text: &str) -> String {
    let mut cell = String::with_capacity(text.len());
    for part in plain(text).split_inclusive(OTHER_SEPARATORS) {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        if start.starts_with(FORMULA_PREFIXES) {
            cell.push('\'');
        }
        cell.push_str(part);
    }
    if cell.contains([',', '"']) || cell.contains(OTHER_SEPARATORS) {
        format!("\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell
    }
}

fn nullable(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn record(exported: &ExportedChange) -> [String; COLUMNS.len()] {
    let ListedChange { change: row, teams } = &exported.listed;
    let size = exported.size;
    let adjusted_score = row.adjusted_score.map(|score| score as f64);
    let multiplier = Tier::from_name(&row.tier).map(|tier| format!("{:?}", tier.multiplier()));
    [
        text_cell(&row.repo),
        row.source_type().to_owned(),
        row.number
            .map_or_else(|| text_cell(&row.head_sha.0), |number| number.to_string()),
        text_cell(&row.title),
        text_cell(row.login.as_deref().unwrap_or_default()),
        text_cell(row.name().unwrap_or_default()),
        text_cell(row.url.as_deref().unwrap_or_default()),
        row.created_at.to_string(),
        row.merged_at
            .map(|time| time.to_string())
            .unwrap_or_default(),
        row.score.to_string(),
        row.base_score.to_string(),
        text_cell(&row.tier),
        multiplier.unwrap_or_default(),
        row.effective_lines.to_string(),
        row.scope.to_string(),
        row.architecture.to_string(),
        row.implementation.to_string(),
        row.risk.to_string(),
        row.quality.to_string(),
        row.perf_security.to_string(),
        text_cell(&row.grader),
        text_cell(row.author_login.as_deref().unwrap_or_default()),
        row.is_bot.to_string(),
        text_cell(&teams.as_deref().unwrap_or_default().join(",")),
        row.kind.to_string(),
        row.ai.to_string(),
        text_cell(&row.ai_tools().collect::<Vec<_>>().join(",")),
        nullable(row.hours_to_merge()),
        nullable(row.net_lines),
        nullable(row.reworked_lines),
        row.is_adjusted().to_string(),
        row.id.to_string(),
        nullable(size.map(|size| size.additions)),
        nullable(size.map(|size| size.deletions)),
        nullable(adjusted_score.or(size.map(|size| size.exact_score))),
    ]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::scoring::fixtures::seeded;

    fn cells(row: &str, delimiter: u8) -> Vec<String> {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(row.as_bytes());
        let records = reader.deserialize::<Vec<String>>();
        records.flat_map(Result::unwrap).collect()
    }

    #[test]
    fn ordinary_text_is_unchanged() {
        let title = "Fix a - b = c for @team (café)";
        assert_eq!(text_cell(title), title);
    }

    #[test]
    fn a_formula_after_a_separator_gets_an_apostrophe() {
        assert_eq!(text_cell("a;=1+1"), "\"a;'=1+1\"");
        assert_eq!(text_cell("a| @SUM(1)"), "\"a|' @SUM(1)\"");
        assert_eq!(text_cell("a;\"=1"), "\"a;'\"\"=1\"");
    }

    #[test]
    fn control_characters_are_replaced() {
        assert_eq!(text_cell("a\t=1\r\n=2"), "a =1  =2");
        assert_eq!(text_cell("\t=1"), "' =1");
        assert_eq!(
            text_cell("\x1b[2Ja\u{9b}\0"),
            "\u{fffd}[2Ja\u{fffd}\u{fffd}"
        );
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn no_delimiter_reveals_a_formula(title in "[a;|,\"=+@ \t\r\n-]{0,8}") {
            let row = format!("acme/api,{},writer\n", text_cell(&title)).repeat(2);
            for delimiter in *b",;|\t" {
                for cell in cells(&row, delimiter) {
                    prop_assert!(!cell.trim_start().starts_with(FORMULA_PREFIXES), "{cell:?} in {row:?}");
                }
            }
        }

        #[test]
        fn a_csv_reader_gets_the_text_back(title in "[a;|,\" é]{0,8}") {
            let row = format!("acme/api,{},writer\n", text_cell(&title));
            prop_assert_eq!(cells(&row, b','), ["acme/api", &title, "writer"]);
        }
    }
}
