//! The reply's JSON schema, and its validation. An invalid score is never clamped or guessed.

use serde_json::{Map, Value, json};

use crate::scoring::rubric::{Dimension, Grade, Rubric};
use crate::{redact, text};

const MAX_FACTORS_BYTES: usize = 600;
const MAX_SUMMARY_BYTES: usize = 1_000;
const MAX_OBJECTS_TRIED: usize = 200;

fn object_schema(properties: Map<String, Value>) -> Value {
    let required: Vec<&String> = properties.keys().collect();
    json!({"type": "object", "properties": properties, "required": required, "additionalProperties": false})
}

/// Returns a schema that every provider accepts. Scores are enums, because Anthropic rejects
/// `minimum` and `maximum`. `factors` comes before `score`, so that the model gives its reasons
/// first.
pub fn schema() -> Value {
    let text = json!({"type": "string"});
    let mark = |dimension: Dimension| {
        let score =
            json!({"type": "integer", "enum": (0..=dimension.max_score()).collect::<Vec<_>>()});
        let fields = [
            ("factors".to_owned(), text.clone()),
            ("score".to_owned(), score),
        ];
        (dimension.key(), object_schema(Map::from_iter(fields)))
    };
    let summary = ("summary".to_owned(), text.clone());
    object_schema(
        Dimension::ALL
            .map(mark)
            .into_iter()
            .chain([summary])
            .collect(),
    )
}

/// Parses the last object that looks like a grade: one before it may be a draft, or a quotation
/// from the diff.
pub fn parse(reply: &str) -> Result<Grade, String> {
    // Skip the model's thinking, unless the reply is plain JSON: a grade may itself contain
    // `</think>`.
    let is_plain_json = serde_json::from_str::<Value>(reply).is_ok();
    let mut rest = reply
        .split_once("</think>")
        .filter(|_| !is_plain_json)
        .map_or(reply, |(_, answer)| answer);
    let mut found = None;
    for _ in 0..MAX_OBJECTS_TRIED {
        let Some(start) = rest.find('{') else { break };
        let mut values = serde_json::Deserializer::from_str(&rest[start..]).into_iter::<Value>();
        let is_grade = |value: &Value| Dimension::ALL.iter().any(|d| value.get(d.key()).is_some());
        let grade = values.next().and_then(Result::ok).filter(is_grade);
        rest = &rest[start + grade.as_ref().map_or(1, |_| values.byte_offset())..];
        found = grade.or(found);
    }
    let found = found.ok_or("the reply had no JSON object with the six dimensions")?;
    let rubric = Rubric::try_from_fn(|dimension| parse_mark(&found, dimension))?;
    let summary =
        single_line(&found["summary"], MAX_SUMMARY_BYTES).ok_or("the reply had no summary")?;
    Ok(Grade { rubric, summary })
}

/// Returns one dimension's score and factors.
fn parse_mark(grade: &Value, dimension: Dimension) -> Result<(u8, String), String> {
    let key = dimension.key();
    let max = dimension.max_score();
    let mark = grade.get(&key).ok_or(format!("the reply had no {key}"))?;
    let score = mark["score"]
        .as_f64()
        .filter(|score| score.fract() == 0.0 && (0.0..=max.into()).contains(score));
    let score = score.ok_or(format!(
        "the score for {key} was not a whole number from 0 to {max}"
    ))?;
    let factors = single_line(&mark["factors"], MAX_FACTORS_BYTES)
        .ok_or(format!("the reply gave no factors for {key}"))?;
    Ok((score as u8, factors))
}

/// Returns the text as one line of bounded length, or `None` if it is empty or not a string.
fn single_line(value: &Value, limit: usize) -> Option<String> {
    let words = value
        .as_str()?
        .split(|c: char| c.is_whitespace() || c.is_control());
    let line = words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ");
    let line = redact::mask(&line);
    let cut = if line.len() > limit { "…" } else { "" };
    (!line.is_empty()).then(|| format!("{}{cut}", text::truncate(&line, limit)))
}
