//! The TOML file that `tonnage teams set` reads and `tonnage teams show` prints.

use std::fmt::Write;
use std::ops::Range;

use jiff::civil::Date;
use toml_edit::{Document, Item, TableLike, Value};

use super::{invalid, validate};
use crate::model::{MemberDefinition, MemberPeriod, TeamDefinition};
use crate::store::{Result, StoreError};
use crate::text;

/// The size limit of a file. It fits the largest number of memberships, even in UTF-16.
pub const MAX_BYTES: usize = 16 << 20;

/// Parses a teams file. Checks each value. The teams as a whole are checked later, together with
/// the synced ones.
pub fn parse(bytes: &[u8]) -> Result<Vec<TeamDefinition>> {
    if bytes.len() > MAX_BYTES {
        return invalid(format!("the file is over {} MiB", MAX_BYTES >> 20));
    }
    let text = text::decode(bytes);
    let parser = Parser { text: &text };
    let document = Document::parse(&*text).map_err(|error| parser.syntax_error(&error))?;
    let root = SpannedTable {
        table: document.as_table(),
        span: None,
    };
    parser.check_keys(&root, &["teams"])?;
    // An empty file is more often a failed redirection than a request to delete every team.
    let Some(teams) = document.get("teams") else {
        return invalid(
            "no teams are defined; add `[[teams]]`, or write `teams = []` to delete all",
        );
    };
    let mut parsed = Vec::new();
    for element in parser.elements(teams, "write `[[teams]]` above each team")? {
        parsed.push(match element {
            Element::Table(entry) => parser.team(&entry)?,
            Element::Other(value) => {
                return Err(parser.error(value.span(), "write `[[teams]]` above each team"));
            }
        });
    }
    Ok(parsed)
}

type Span = Option<Range<usize>>;

/// A table or an inline table.
struct SpannedTable<'a> {
    table: &'a dyn TableLike,
    span: Span,
}

enum Element<'a> {
    Table(SpannedTable<'a>),
    Other(&'a Value),
}

struct Parser<'a> {
    text: &'a str,
}

impl Parser<'_> {
    /// Returns the number and the text of the line on which the span starts.
    fn line_at(&self, span: &Span) -> Option<(usize, &str)> {
        let before = text::truncate(self.text, span.as_ref()?.start);
        let index = before.matches('\n').count();
        let line = self.text.lines().nth(index).unwrap_or_default();
        Some((index + 1, line.trim()))
    }

    fn error(&self, span: Span, message: impl std::fmt::Display) -> StoreError {
        StoreError::InvalidInput(match self.line_at(&span) {
            Some((number, line)) => {
                format!("line {number} (`{}`): {message}", text::truncate(line, 100))
            }
            None => message.to_string(),
        })
    }

    fn syntax_error(&self, error: &toml_edit::TomlError) -> StoreError {
        let (_, line) = self.line_at(&error.span()).unwrap_or_default();
        let advice = if line.contains(['“', '”', '‘', '’']) {
            "use straight quotes, not curly ones"
        } else if line.contains('\u{a0}') {
            "replace the non-breaking space with an ordinary one"
        } else if line.starts_with("```") {
            "remove the Markdown fence"
        } else if ["from =", "to =", "from=", "to="]
            .iter()
            .any(|key| line.contains(key))
        {
            "write dates as 2026-03-31, and put text in quotes"
        } else {
            "expected TOML, as `tonnage teams show` prints it"
        };
        self.error(
            error.span(),
            format!("{}; {advice}", error.message().trim_end()),
        )
    }

    fn check_keys(&self, entry: &SpannedTable<'_>, expected: &[&str]) -> Result<()> {
        let Some((key, _)) = entry.table.iter().find(|(key, _)| !expected.contains(key)) else {
            return Ok(());
        };
        let span = entry.table.key(key).and_then(|key| key.span());
        let key = text::truncate(key, 60);
        let expected = expected.join("`, `");
        Err(self.error(span, format!("unknown key `{key}`; expected `{expected}`")))
    }

    /// Returns the elements of an array, whether it is written inline or with `[[…]]` headers.
    fn elements<'a>(&self, item: &'a Item, advice: &str) -> Result<Vec<Element<'a>>> {
        let entry = |table: &'a dyn TableLike, span| Element::Table(SpannedTable { table, span });
        match item {
            Item::ArrayOfTables(tables) => Ok(tables
                .iter()
                .map(|table| entry(table, table.span()))
                .collect()),
            Item::Value(Value::Array(values)) => {
                let element = |value: &'a Value| match value {
                    Value::InlineTable(table) => entry(table, table.span()),
                    other => Element::Other(other),
                };
                Ok(values.iter().map(element).collect())
            }
            _ => Err(self.error(item.span(), format!("expected a list; {advice}"))),
        }
    }

    /// Reads a team name or a username, and validates it with `check`. Returns `None` if the key is
    /// missing, or its value is blank.
    fn name(
        &self,
        entry: &SpannedTable<'_>,
        key: &str,
        check: fn(&str) -> Result<String>,
    ) -> Result<Option<String>> {
        let Some(item) = entry.table.get(key) else {
            return Ok(None);
        };
        match item.as_str() {
            Some(name) if name.trim().is_empty() => Ok(None),
            Some(name) => check(name)
                .map(Some)
                .map_err(|error| self.error(item.span(), error)),
            None => Err(self.error(item.span(), format!("`{key}` must be text in quotes"))),
        }
    }

    fn date(&self, entry: &SpannedTable<'_>, key: &str) -> Result<Option<Date>> {
        let Some(item) = entry.table.get(key) else {
            return Ok(None);
        };
        let written = item.span().and_then(|span| self.text.get(span));
        match item.as_str().or(written).unwrap_or_default().trim() {
            "" if item.is_str() => Ok(None),
            date => (validate::parse_date(date).map(Some))
                .map_err(|error| self.error(item.span(), error)),
        }
    }

    fn team(&self, entry: &SpannedTable<'_>) -> Result<TeamDefinition> {
        self.check_keys(entry, &["name", "parent", "members"])?;
        let name = self.name(entry, "name", validate::team_name)?;
        let mut team = TeamDefinition {
            name: name.ok_or_else(|| self.error(entry.span.clone(), "this team has no `name`"))?,
            parent: self.name(entry, "parent", validate::team_name)?,
            ..TeamDefinition::default()
        };
        if let Some(members) = entry.table.get("members") {
            for element in self.elements(members, "write `members = [\"one\", \"two\"]`")? {
                team.members.push(self.member(&element)?);
            }
        }
        Ok(team)
    }

    fn member(&self, element: &Element<'_>) -> Result<MemberDefinition> {
        let entry = match element {
            Element::Table(entry) => entry,
            Element::Other(value) => {
                let username = match value.as_str() {
                    Some(username) => validate::username(username),
                    None => invalid("expected a username in quotes, or `{ username = \"…\" }`"),
                };
                let username = username.map_err(|error| self.error(value.span(), error))?;
                return Ok(MemberDefinition::manual(username, MemberPeriod::default()));
            }
        };
        self.check_keys(entry, &["username", "from", "to"])?;
        let username = self.name(entry, "username", validate::username)?;
        let username = username
            .ok_or_else(|| self.error(entry.span.clone(), "this member has no `username`"))?;
        let period = MemberPeriod {
            from: self.date(entry, "from")?,
            to: self.date(entry, "to")?,
        };
        validate::check_period(&username, period)
            .map_err(|error| self.error(entry.span.clone(), error))?;
        Ok(MemberDefinition::manual(username, period))
    }
}

pub fn print<'a>(teams: impl IntoIterator<Item = &'a TeamDefinition>) -> String {
    let sections: Vec<String> = teams.into_iter().map(format_team).collect();
    if sections.is_empty() {
        return "teams = []\n".to_owned();
    }
    sections.join("\n")
}

fn format_team(team: &TeamDefinition) -> String {
    let comment = |is_synced| {
        if is_synced {
            "  # synced from GitHub"
        } else {
            ""
        }
    };
    let name = Value::from(&team.name);
    let mut text = format!("[[teams]]\nname = {name}{}\n", comment(team.is_synced()));
    if let Some(parent) = &team.parent {
        let _ = writeln!(text, "parent = {}", Value::from(parent));
    }
    if team.members.is_empty() {
        return text;
    }
    text += "members = [\n";
    for member in &team.members {
        let _ = write!(text, "    {{ username = {}", Value::from(member.username()));
        for (key, date) in [("from", member.period.from), ("to", member.period.to)] {
            if let Some(date) = date {
                let _ = write!(text, ", {key} = {date}");
            }
        }
        let _ = writeln!(text, " }},{}", comment(team.syncs(member)));
    }
    text + "]\n"
}
