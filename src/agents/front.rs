//! Parses front matter as leniently as the tools do, and writes it as valid YAML.

use serde_json::{Map, Value};

use crate::scoring::front_matter::{self, Syntax};

/// Returns the fields and the body. Without front matter, the whole text is the body.
pub fn split(text: &str) -> (Map<String, Value>, &str) {
    match front_matter::read(text) {
        Ok(front) if front.syntax == Syntax::Yaml => (front.fields, front.body),
        Ok(front) => (
            parse_leniently(&text[..text.len() - front.body.len()]),
            front.body,
        ),
        Err(_) => (Map::new(), text),
    }
}

/// Parses each top-level entry separately. An entry that is invalid YAML is read as plain text.
fn parse_leniently(block: &str) -> Map<String, Value> {
    let mut entries: Vec<String> = Vec::new();
    for line in block
        .lines()
        .filter(|line| line.trim_matches(['\u{feff}', ' ']) != "---")
    {
        let key = line.split_once(':').map(|(key, _)| key);
        let is_key =
            key.is_some_and(|key| key.starts_with(char::is_alphabetic) && !key.contains(' '));
        match entries.last_mut() {
            _ if is_key => entries.push(line.to_owned()),
            Some(entry) => entry.extend(["\n", line]),
            None => {}
        }
    }
    let read = |entry: &String| match front_matter::read(&format!("---\n{entry}\n---\n")) {
        Ok(front) if front.syntax == Syntax::Yaml => front.fields,
        _ => {
            let (key, value) = entry.split_once(':').unwrap_or_default();
            let items: Option<Vec<Value>> = value
                .trim()
                .lines()
                .map(|line| Some(line.trim().strip_prefix("- ")?.into()))
                .collect();
            let text = || {
                value
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ")
                    .into()
            };
            Map::from_iter([(key.to_owned(), items.map_or_else(text, Value::Array))])
        }
    };
    entries.iter().flat_map(read).collect()
}

/// Prepends the fields to the body as front matter, if there are any.
pub fn join(fields: &Map<String, Value>, body: &str) -> String {
    if fields.is_empty() {
        return body.to_owned();
    }
    format!("---\n{}---\n{body}", to_yaml(fields))
}

/// True if `yaml` is valid, and parses to exactly these fields.
pub fn is_yaml_for(yaml: &str, fields: &Map<String, Value>) -> bool {
    front_matter::read(&format!("---\n{yaml}---\n"))
        .is_ok_and(|front| front.syntax == Syntax::Yaml && front.fields == *fields)
}

/// Writes each value as JSON, which is valid YAML once a few more characters are escaped.
pub fn to_yaml(fields: &Map<String, Value>) -> String {
    let escape = |c: char| match c {
        '\u{7f}'..='\u{9f}' | '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}' => {
            format!("\\u{:04x}", c as u32)
        }
        _ => c.to_string(),
    };
    let quoted = |value: &Value| value.to_string().chars().map(escape).collect::<String>();
    let line = |(key, value): (&String, &Value)| {
        let is_plain = key
            .chars()
            .all(|c| c.is_ascii_alphabetic() || c == '-' || c == '_');
        let key = if is_plain {
            key.clone()
        } else {
            quoted(&key.as_str().into())
        };
        format!("{key}: {}\n", quoted(value))
    };
    fields.iter().map(line).collect()
}

/// Reads a list or a comma-separated string. Commas inside braces do not separate items.
pub fn list(value: Option<&Value>) -> Vec<String> {
    match value {
        Some(Value::Array(items)) => items
            .iter()
            .filter_map(Value::as_str)
            .map(str::to_owned)
            .collect(),
        Some(Value::String(text)) => {
            let mut depth = 0_usize;
            let is_separator = |c| {
                depth = (depth + usize::from(c == '{')).saturating_sub(usize::from(c == '}'));
                c == ',' && depth == 0
            };
            text.split(is_separator)
                .map(str::trim)
                .filter(|item| !item.is_empty())
                .map(str::to_owned)
                .collect()
        }
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;
    use crate::scoring::fixtures::seeded;

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn any_name_or_description_round_trips(
            name in prop::collection::vec(any::<char>(), 0..12).prop_map(String::from_iter),
            description in "(---|: |#|\\*|\"|'|\\\\|\n|\r|\u{85}|\u{2028}|\u{feff}|null|no|1e3| |é){0,8}",
        ) {
            let fields = json!({"name": name, "description": description, "paths": [name, "*.rs"]});
            let text = join(fields.as_object().unwrap(), "Body\n---\n");
            let front = front_matter::read(&text).unwrap();
            prop_assert_eq!(front.syntax, Syntax::Yaml);
            prop_assert_eq!(json!(front.fields), fields);
            prop_assert_eq!(front.body, "Body\n---\n");
        }
    }

    #[test]
    fn invalid_yaml_is_parsed_without_losing_text() {
        let text = "---\nname: \"x\"\ndescription: Use when: it rains\n  or snows\npaths:\n  - *.rs\n  - **/a\n---\nBody";
        let expected = json!({"name": "x", "description": "Use when: it rains or snows", "paths": ["*.rs", "**/a"]});
        assert_eq!(json!(split(text).0), expected);
    }
}
