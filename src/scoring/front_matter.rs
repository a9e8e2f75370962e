//! The YAML block at the top of a skill, a command or a rule.
//!
//! Agent tools accept some invalid YAML, such as an unquoted colon in a description. So a block
//! that is not valid YAML is parsed as `key: value` lines.

use serde_json::{Map, Value};

use crate::text::split_lines_inclusive;

/// Real blocks are under 2 KiB. A block over this limit is only parsed line by line.
const MAX_YAML_BYTES: usize = 64 << 10;

#[derive(Debug, Clone, PartialEq)]
pub struct FrontMatter<'a> {
    pub fields: Map<String, Value>,
    pub syntax: Syntax,
    pub body: &'a str,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Yaml,
    /// `key: value` lines that a YAML parser rejects.
    Loose,
}

/// The reason that a text has no front matter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FrontMatterError {
    /// The text has nothing but blank lines.
    Blank,
    NotOpened,
    NotClosed,
    NoFields,
}

pub fn read(text: &str) -> Result<FrontMatter<'_>, FrontMatterError> {
    let text = text.trim_start_matches('\u{feff}');
    let is_fence = |line: &str| line.trim_end() == "---";
    let mut lines = split_lines_inclusive(text).scan(0, |end, line| {
        *end += line.len();
        Some((line, *end))
    });
    let first = lines.find(|(line, _)| !line.trim().is_empty());
    let (opening, start) = first.ok_or(FrontMatterError::Blank)?;
    if !is_fence(opening) {
        return Err(FrontMatterError::NotOpened);
    }
    let (closing, end) =
        (lines.find(|(line, _)| is_fence(line))).ok_or(FrontMatterError::NotClosed)?;
    let block = &text[start..end - closing.len()];
    let (fields, syntax) = match parse_yaml(block) {
        Some(fields) => (fields, Syntax::Yaml),
        None => (parse_loose(block), Syntax::Loose),
    };
    if fields.is_empty() {
        return Err(FrontMatterError::NoFields);
    }
    Ok(FrontMatter {
        fields,
        syntax,
        body: &text[end..],
    })
}

fn parse_yaml(block: &str) -> Option<Map<String, Value>> {
    (block.len() <= MAX_YAML_BYTES)
        .then(|| serde_saphyr::from_str(block).ok())
        .flatten()
}

/// Top-level `key: value` lines, and the `- item` lines under a key that has no value.
fn parse_loose(block: &str) -> Map<String, Value> {
    let is_key = |key: &str| {
        !key.is_empty()
            && key
                .chars()
                .all(|c| c.is_alphanumeric() || "_-.".contains(c))
    };
    let mut fields = Map::new();
    let mut list_key = None;
    for line in split_lines_inclusive(block) {
        if let Some((key, item)) = list_key.zip(line.trim().strip_prefix("- ")) {
            if let Value::Array(items) = fields.entry(key).or_insert(Value::Array(Vec::new())) {
                items.push(item.trim().into());
            }
        } else if let Some((key, value)) = line.split_once(':').filter(|(key, _)| is_key(key)) {
            list_key = value.trim().is_empty().then_some(key);
            if list_key.is_none() && value.starts_with([' ', '\t']) {
                fields.insert(key.to_owned(), value.trim().into());
            }
        }
    }
    fields
}

impl FrontMatter<'_> {
    /// The tools and dependencies that are declared, as written: `Read`, `Bash(git add:*)`.
    pub fn declared_tools(&self) -> Vec<String> {
        const KEYS: [&str; 4] = ["allowed-tools", "allowed_tools", "tools", "dependencies"];
        let mut tools = Vec::new();
        for value in KEYS.iter().filter_map(|key| self.fields.get(*key)) {
            collect_names(value, &mut tools);
        }
        tools.sort();
        tools.dedup();
        tools
    }
}

fn collect_names(value: &Value, names: &mut Vec<String>) {
    match value {
        Value::String(list) => names.extend(split_outside_parentheses(list)),
        Value::Array(items) => items.iter().for_each(|item| collect_names(item, names)),
        Value::Object(entries) => {
            for (key, value) in entries {
                match value {
                    Value::Array(_) | Value::Object(_) => collect_names(value, names),
                    Value::Bool(false) => {}
                    _ => names.push(key.clone()),
                }
            }
        }
        Value::Null | Value::Bool(_) | Value::Number(_) => {}
    }
}

fn split_outside_parentheses(list: &str) -> impl Iterator<Item = String> {
    let mut depth = 0_usize;
    let is_separator = move |c: char| {
        match c {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && (c == ',' || c.is_whitespace())
    };
    let names = list.split(is_separator);
    let names = names.map(|name| name.trim_matches(['[', ']', '"', '\'']));
    (names.filter(|name| name.contains(char::is_alphabetic))).map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn syntax(text: &str) -> Result<Syntax, FrontMatterError> {
        read(text).map(|found| found.syntax)
    }

    #[test]
    fn a_bom_crlf_and_leading_blank_lines_are_accepted() {
        let found = read("\u{feff}\r\n \r\n---  \r\nname: a\r\n--- \r\nBody").unwrap();
        assert_eq!(found.syntax, Syntax::Yaml);
        assert_eq!(found.body, "Body");
        assert_eq!(found.fields["name"], "a");
    }

    #[test]
    fn cr_only_line_endings_are_read_as_yaml() {
        let front = read("---\rname: a\rtools:\r  - Read\r---\rBody\r").unwrap();
        assert_eq!(front.syntax, Syntax::Yaml);
        assert_eq!(front.fields["name"], "a");
        assert_eq!(front.declared_tools(), ["Read"]);
        assert_eq!(front.body, "Body\r");
    }

    #[test]
    fn cr_only_line_endings_are_read_in_invalid_yaml_too() {
        let front = read("---\rname: a\rdescription: Use when: x\r---\r").unwrap();
        assert_eq!(front.fields["name"], "a");
        assert_eq!(front.fields["description"], "Use when: x");
    }

    #[test]
    fn a_yaml_mapping_or_a_key_value_line_is_accepted() {
        assert_eq!(syntax("---\nname:\n  a\n---"), Ok(Syntax::Yaml));
        assert_eq!(syntax("---\n{name: a}\n---"), Ok(Syntax::Yaml));
        assert_eq!(
            syntax("---\ndescription: Use when: x\n---"),
            Ok(Syntax::Loose)
        );
        assert_eq!(
            syntax("---\nargument-hint: [a] [b]\n---"),
            Ok(Syntax::Loose)
        );
    }

    #[test]
    fn horizontal_rules_and_prose_between_dashes_are_not_front_matter() {
        assert_eq!(
            syntax("# Title\n---\na: b\n---"),
            Err(FrontMatterError::NotOpened)
        );
        assert_eq!(syntax("----\na: b\n----"), Err(FrontMatterError::NotOpened));
        assert_eq!(syntax("---\na: b\n"), Err(FrontMatterError::NotClosed));
        for block in [
            "",
            "# a: b\n",
            "just words\n",
            "- a\n",
            "{}\n",
            "https://a.example\n",
        ] {
            let text = format!("---\n{block}---\n");
            assert_eq!(syntax(&text), Err(FrontMatterError::NoFields), "{block}");
        }
    }

    #[test]
    fn an_alias_bomb_or_deep_nesting_falls_back_to_loose_parsing() {
        let mut bomb = "---\nname: a\na0: &a0 [x, x, x, x, x, x, x, x, x]\n".to_owned();
        for n in 1..30 {
            bomb += &format!(
                "a{n}: &a{n} [{}]\n",
                vec![format!("*a{}", n - 1); 9].join(", ")
            );
        }
        assert_eq!(syntax(&(bomb + "---\n")), Ok(Syntax::Loose));
        let deep = format!(
            "---\nname: {}{}\n---\n",
            "[".repeat(20_000),
            "]".repeat(20_000)
        );
        assert_eq!(syntax(&deep), Ok(Syntax::Loose));
    }

    #[test]
    fn tools_are_read_from_strings_and_lists() {
        for fields in [
            "allowed-tools: Read, Bash(git add, commit:*)",
            "allowed-tools: Bash(git add, commit:*) Read",
            "tools: [Read, 'Bash(git add, commit:*)']",
            "description: a: b\ntools:\n  - Read\n  - \"Bash(git add, commit:*)\"",
        ] {
            let text = format!("---\n{fields}\n---\n");
            let tools = read(&text).unwrap().declared_tools();
            assert_eq!(tools, ["Bash(git add, commit:*)", "Read"], "{fields}");
        }
    }
}
