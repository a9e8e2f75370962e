//! `app-manifest.json`: what the App is created with, and so what it must be granted.

use std::collections::BTreeMap;

use serde_json::Value;

const MANIFEST: &str = include_str!("../../app-manifest.json");
pub const MAX_NAME_CHARS: usize = 34;
const PLACEHOLDER: &str = "https://tonnage.example.com";

/// What is lost without each permission, other than scoring itself.
const OPTIONAL: [(&str, &str); 2] = [
    ("members", "signing in with GitHub"),
    ("merge_queues", "answering merge queues"),
];

/// The manifest with its addresses under this origin.
pub fn manifest(origin: &str) -> Value {
    let quoted = Value::from(origin).to_string();
    let text = MANIFEST.replace(PLACEHOLDER, quoted.trim_matches('"'));
    serde_json::from_str(&text).expect("the manifest is valid")
}

/// A permission or an event that the App lacks.
#[derive(Debug, PartialEq, Eq)]
pub struct Lack {
    pub name: String,
    /// The feature that needs it. Nothing means that scoring does.
    pub needed_for: Option<&'static str>,
}

pub fn lacking_permissions(granted: &BTreeMap<String, String>) -> Vec<Lack> {
    let rank = |level: &str| {
        ["read", "write", "admin"]
            .iter()
            .position(|known| *known == level)
    };
    let manifest = manifest(PLACEHOLDER);
    let wanted = manifest["default_permissions"]
        .as_object()
        .into_iter()
        .flatten();
    let lacks = wanted.filter_map(|(name, level)| {
        let (level, has) = (level.as_str()?, granted.get(name).and_then(|has| rank(has)));
        let optional = OPTIONAL
            .iter()
            .find(|(known, _)| known == name)
            .map(|(_, feature)| *feature);
        let comments = (name == "pull_requests" && has.is_some()).then_some("post_comment");
        (has < rank(level)).then(|| Lack {
            name: format!("{name}: {level}"),
            needed_for: optional.or(comments),
        })
    });
    lacks.collect()
}

/// The events about checks come with their permission, listed or not.
pub fn lacking_events(subscribed: &[String]) -> Vec<Lack> {
    let wanted = [
        ("pull_request", None),
        ("push", Some("direct commits and audits")),
        ("repository", Some("noticing renames at once")),
        ("merge_group", Some("answering merge queues")),
        ("organization", Some("noticing at once that someone left")),
    ];
    let lacks = wanted
        .into_iter()
        .filter(|(name, _)| !subscribed.iter().any(|has| has == name));
    lacks
        .map(|(name, needed_for)| Lack {
            name: name.to_owned(),
            needed_for,
        })
        .collect()
}
