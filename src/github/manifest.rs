//! `app-manifest.json`: the permissions and events that the App is created with and needs.

use std::collections::BTreeMap;

use serde_json::Value;

const MANIFEST: &str = include_str!("../../app-manifest.json");
/// GitHub's limit on the length of an App's name. Logins are ASCII, so it also works as a limit in
/// bytes.
pub const MAX_NAME_CHARS: usize = 34;
const PLACEHOLDER_ORIGIN: &str = "https://tonnage.example.com";

/// The permissions that scoring does not need, each with the feature that needs it.
const OPTIONAL_PERMISSIONS: [(&str, &str); 2] = [
    ("members", "signing in with GitHub"),
    ("merge_queues", "merge queue support"),
];

/// Returns the manifest, with its URLs pointing at the server at `origin`.
pub fn manifest(origin: &str) -> Value {
    let quoted = Value::from(origin).to_string();
    let text = MANIFEST.replace(PLACEHOLDER_ORIGIN, quoted.trim_matches('"'));
    serde_json::from_str(&text).expect("the manifest is valid")
}

/// A permission or an event that the App lacks.
#[derive(Debug, PartialEq, Eq)]
pub struct MissingGrant {
    pub name: String,
    /// The feature that needs the grant, or `None` if scoring itself needs it.
    pub needed_for: Option<&'static str>,
}

pub fn missing_permissions(granted: &BTreeMap<String, String>) -> Vec<MissingGrant> {
    let rank = |level: &str| {
        ["read", "write", "admin"]
            .iter()
            .position(|known| *known == level)
    };
    let manifest = manifest(PLACEHOLDER_ORIGIN);
    let required = manifest["default_permissions"]
        .as_object()
        .into_iter()
        .flatten();
    let missing = required.filter_map(|(name, level)| {
        let level = level.as_str()?;
        let granted_rank = granted.get(name).and_then(|granted| rank(granted));
        let optional_feature = OPTIONAL_PERMISSIONS
            .iter()
            .find(|(known, _)| known == name)
            .map(|(_, feature)| *feature);
        // Scoring needs only read access to pull requests. Write access is for comments.
        let comment_setting =
            (name == "pull_requests" && granted_rank.is_some()).then_some("post_comment");
        (granted_rank < rank(level)).then(|| MissingGrant {
            name: format!("{name}: {level}"),
            needed_for: optional_feature.or(comment_setting),
        })
    });
    missing.collect()
}

/// Returns the events that the App must still subscribe to. Check events are never missing, because
/// the `checks` permission subscribes the App to them.
pub fn missing_events(subscribed: &[String]) -> Vec<MissingGrant> {
    let required = [
        ("pull_request", None),
        ("push", Some("tracking direct commits and agent files")),
        ("repository", Some("immediate detection of renames")),
        ("merge_group", Some("merge queue support")),
        (
            "organization",
            Some("immediate detection of removed members"),
        ),
    ];
    let missing = required
        .into_iter()
        .filter(|(name, _)| !subscribed.iter().any(|event| event == name));
    missing
        .map(|(name, needed_for)| MissingGrant {
            name: name.to_owned(),
            needed_for,
        })
        .collect()
}
