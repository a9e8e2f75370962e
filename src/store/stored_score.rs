//! Reading a stored score that a later version may have written, as in a rolling upgrade.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Result;
use crate::scoring::Score;
use crate::scoring::change::FileStatus;
use crate::scoring::classes::Class;
use crate::scoring::findings::Finding;
use crate::scoring::lines::Discount;

/// Parses a score, leaving out the explanations that this version does not know. The numbers
/// and the stored JSON are unchanged.
pub(super) fn parse_score(json: &str) -> Result<Score> {
    if let Ok(score) = serde_json::from_str(json) {
        return Ok(score);
    }
    let mut score: Value = serde_json::from_str(json)?;
    if let Some(Value::Array(findings)) = score.get_mut("findings") {
        findings.retain(is_valid::<Finding>);
    }
    if let Some(Value::Array(files)) = score.get_mut("files") {
        files
            .iter_mut()
            .filter(|file| file.is_object())
            .for_each(replace_unknown_names);
    }
    Ok(serde_json::from_value(score)?)
}

fn is_valid<T: DeserializeOwned>(value: &Value) -> bool {
    T::deserialize(value).is_ok()
}

/// Drops a file's unknown discounts, and replaces an unknown class or status with a known one. Its
/// `reason` still states the rule that really classified it.
fn replace_unknown_names(file: &mut Value) {
    if let Some(Value::Object(discounts)) = file.get_mut("discounts") {
        discounts.retain(|name, _| is_valid::<Discount>(&name.as_str().into()));
    }
    if !is_valid::<Class>(&file["class"]) {
        let closest = if file["effective_lines"] == 0 {
            Class::Excluded
        } else {
            Class::Code
        };
        file["class"] = closest.name().into();
    }
    if !is_valid::<FileStatus>(&file["status"]) {
        file["status"] = "modified".into();
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::scoring::fixtures::{added, estimated};

    #[test]
    fn a_score_with_unknown_names_keeps_its_numbers() {
        let mut score = estimated([added("a.rs", "run();\n")]);
        // Line hashes are stored in a table of their own.
        score.changed_lines = None;
        let mut from_later_version = serde_json::to_value(&score).unwrap();
        from_later_version["new_field"] = json!(1);
        from_later_version["findings"] =
            json!([{"id": "new_finding", "path": null, "message": ""}]);
        from_later_version["files"][0]["class"] = json!("new_class");
        from_later_version["files"][0]["discounts"]["new_discount"] = json!(3);
        assert_eq!(parse_score(&from_later_version.to_string()).unwrap(), score);
    }

    #[test]
    fn json_that_is_not_a_score_is_an_error() {
        for json in ["", "[]", "{}", r#"{"files": [7]}"#] {
            assert!(parse_score(json).is_err(), "{json}");
        }
    }
}
