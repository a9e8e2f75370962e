//! Edits a tool's JSON or TOML settings in place, preserving other keys and all comments.
//!
//! Each error completes a sentence that starts with the file's name.

use std::sync::LazyLock;

use jsonc_parser::ParseOptions;
use jsonc_parser::cst::{CstInputValue, CstObject, CstRootNode};
use regex::Regex;
use serde_json::{Value, json};
use toml_edit::{DocumentMut, Item, Table};

fn is_toml(path: &str) -> bool {
    path.ends_with(".toml")
}

/// Allows comments and trailing commas, but none of the parser's other extensions.
fn options() -> ParseOptions {
    ParseOptions {
        allow_loose_object_property_names: false,
        allow_missing_commas: false,
        allow_single_quoted_strings: false,
        ..ParseOptions::default()
    }
}

/// Parses JSON or TOML. An error gives only the line number, because the parser's own message could
/// quote a credential from the file.
pub fn parse(path: &str, text: &str) -> Result<Value, String> {
    let invalid = |format, offset: usize| {
        let line = crate::text::truncate(text, offset).matches('\n').count() + 1;
        format!("is not valid {format} at line {line}; fix the syntax")
    };
    let value = if is_toml(path) {
        toml::from_str(text)
            .map_err(|error| invalid("TOML", error.span().unwrap_or_default().start))?
    } else {
        jsonc_parser::parse_to_serde_value(text, &options())
            .map_err(|error| invalid("JSON", error.range().start))?
    };
    match value {
        Value::Null => Ok(json!({})),
        Value::Object(_) => Ok(value),
        _ => Err("must contain an object".to_owned()),
    }
}

/// Sets or removes one entry of a top-level table.
pub fn set_entry(
    path: &str,
    text: &str,
    (table, name): (&str, &str),
    value: Option<&Value>,
) -> Result<String, String> {
    let invalid_table = || format!("has an invalid value for {table}: expected named entries");
    if !is_toml(path) {
        return edit_json(text, |root| {
            let entries = root
                .object_value_or_create(table)
                .ok_or_else(invalid_table)?;
            match (entries.get(name), value.map(cst_value)) {
                (Some(entry), Some(value)) => entry.set_value(value),
                (Some(entry), None) => entry.remove(),
                (None, value) => drop(value.map(|value| entries.append(name, value))),
            }
            Ok(())
        });
    }
    let mut document: DocumentMut = text.parse().map_err(|_| invalid_table())?;
    let mut implicit = Table::new();
    implicit.set_implicit(true);
    let entries = document
        .entry(table)
        .or_insert(Item::Table(implicit))
        .as_table_like_mut()
        .ok_or_else(invalid_table)?;
    match value.and_then(Value::as_object) {
        Some(fields) => {
            let mut entry = Table::from_iter(
                fields
                    .iter()
                    .filter_map(|(key, value)| Some((key, toml_value(value)?))),
            );
            if let Some(old) = entries.get(name).and_then(Item::as_table) {
                *entry.decor_mut() = old.decor().clone();
                entry.set_position(old.position());
            }
            entries.insert(name, Item::Table(entry));
        }
        None => drop(entries.remove(name)),
    }
    let edited = document.to_string().replace("\r\n", "\n");
    Ok(restore_comments(
        text,
        if text.contains("\r\n") {
            edited.replace('\n', "\r\n")
        } else {
            edited
        },
    ))
}

pub fn add_item(text: &str, list: &str, item: &str) -> Result<String, String> {
    edit_json(text, |root| {
        let items = root
            .array_value_or_create(list)
            .ok_or(format!("has an invalid value for {list}: expected a list"))?;
        items.append(item.into());
        Ok(())
    })
}

pub fn remove_item(text: &str, list: &str, item: &str) -> Result<String, String> {
    edit_json(text, |root| {
        let items = root
            .array_value(list)
            .into_iter()
            .flat_map(|items| items.elements());
        items
            .filter(|node| {
                node.as_string_lit()
                    .is_some_and(|text| text.decoded_value().is_ok_and(|text| text == item))
            })
            .for_each(|node| node.remove());
        Ok(())
    })
}

fn edit_json(
    text: &str,
    edit: impl FnOnce(CstObject) -> Result<(), String>,
) -> Result<String, String> {
    let root = CstRootNode::parse(text, &options()).map_err(|_| "is not valid JSON")?;
    edit(root.object_value_or_set())?;
    Ok(restore_comments(text, root.to_string()))
}

/// Appends any comments that were lost with a removed entry to the end of the file.
fn restore_comments(before: &str, mut after: String) -> String {
    static TOKENS: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#""(?:\\.|[^"\\\n])*"|'[^'\n]*'|((?://|#)[^\r\n]*|/\*(?s:.*?)\*/)"#)
            .expect("the pattern is valid")
    });
    for comment in TOKENS
        .captures_iter(before)
        .filter_map(|found| found.get(1))
    {
        if !after.contains(comment.as_str()) {
            after.extend([
                if after.is_empty() || after.ends_with('\n') {
                    ""
                } else {
                    "\n"
                },
                comment.as_str(),
                "\n",
            ]);
        }
    }
    after
}

fn cst_value(value: &Value) -> CstInputValue {
    match value {
        Value::Null => CstInputValue::Null,
        Value::Bool(flag) => CstInputValue::Bool(*flag),
        Value::Number(number) => CstInputValue::Number(number.to_string()),
        Value::String(text) => CstInputValue::String(text.clone()),
        Value::Array(items) => CstInputValue::Array(items.iter().map(cst_value).collect()),
        Value::Object(fields) => CstInputValue::Object(
            fields
                .iter()
                .map(|(key, value)| (key.clone(), cst_value(value)))
                .collect(),
        ),
    }
}

fn toml_value(value: &Value) -> Option<toml_edit::Value> {
    Some(match value {
        Value::Null => return None,
        Value::Bool(flag) => (*flag).into(),
        Value::Number(number) => number
            .as_i64()
            .map(Into::into)
            .or(number.as_f64().map(Into::into))?,
        Value::String(text) => text.into(),
        Value::Array(items) => items.iter().filter_map(toml_value).collect(),
        Value::Object(fields) => fields
            .iter()
            .filter_map(|(key, value)| Some((key, toml_value(value)?)))
            .collect(),
    })
}
