//! The source's skills: directories with a `SKILL.md`, which are copied whole.

use anyhow::Result;
use serde_json::{Map, Value};

use super::rule::is_readme_or_dotfile;
use crate::agents::files::{Content, Workspace};
use crate::agents::front;
use crate::scoring::front_matter::{self, Syntax};

pub const SKILLS: &str = ".agents/skills";

/// The key that stops the model from invoking a skill on its own, in most tools.
pub const MANUAL_ONLY_KEY: &str = "disable-model-invocation";
/// The equivalent key for Codex, which reads it from the skill's `agents/openai.yaml`.
pub const CODEX_MANUAL_ONLY_KEY: &str = "allow_implicit_invocation";
/// The other front matter keys that limit when a skill applies or what it may do.
const RESTRICTIONS: [&str; 3] = ["disallowed-tools", "hooks", "paths"];

#[derive(Default)]
pub struct Skills {
    /// Every file of every skill, by its path relative to the skills directory.
    pub files: Vec<(String, Content)>,
    pub definitions: Vec<Skill>,
}

pub struct Skill {
    /// The path relative to the skills directory.
    pub directory: String,
    pub fields: Map<String, Value>,
    /// The restricting keys that the skill sets.
    pub restrictions: Vec<&'static str>,
    pub has_byte_order_mark: bool,
}

pub(super) fn read_all(workspace: &Workspace, warnings: &mut Vec<String>) -> Result<Skills> {
    let mut skills = Skills::default();
    for (path, content) in workspace.files_in(SKILLS)? {
        if let Some(directory) = path.strip_suffix("/SKILL.md") {
            let skill = Skill::read(workspace, directory, &content)?;
            skills.definitions.push(skill);
            skills.files.push((path, with_valid_front_matter(content)));
        } else if path.contains('/') {
            skills.files.push((path, content));
        } else if !is_readme_or_dotfile(&path) {
            warnings.push(format!(
                "{SKILLS}/{path} was not synced, because it is not in a skill's directory."
            ));
        }
    }
    Ok(skills)
}

impl Skill {
    fn read(workspace: &Workspace, directory: &str, content: &Content) -> Result<Self> {
        let mut fields = front::split(&content.text()).0;
        fields.retain(|_, value| {
            !value.is_null()
                && *value != ""
                && value.as_array().is_none_or(|items| !items.is_empty())
        });
        let mut restrictions: Vec<_> = RESTRICTIONS
            .into_iter()
            .filter(|key| fields.contains_key(*key))
            .collect();
        if fields
            .get(MANUAL_ONLY_KEY)
            .is_some_and(|value| *value != false)
        {
            restrictions.push(MANUAL_ONLY_KEY);
        }
        let codex_settings = workspace
            .read(&format!("{SKILLS}/{directory}/agents/openai.yaml"))?
            .and_then(|file| serde_saphyr::from_str::<Value>(&file.text()).ok());
        if codex_settings.is_some_and(|settings| settings["policy"][CODEX_MANUAL_ONLY_KEY] == false)
        {
            restrictions.push(CODEX_MANUAL_ONLY_KEY);
        }
        Ok(Self {
            directory: directory.to_owned(),
            fields,
            restrictions,
            has_byte_order_mark: content.bytes.starts_with("\u{feff}".as_bytes()),
        })
    }

    /// Returns the restrictions that have no effect in a tool that enforces only these keys.
    pub fn unenforced_restrictions(&self, enforced: &[&str]) -> Vec<&'static str> {
        let is_manual_key = |key: &str| [MANUAL_ONLY_KEY, CODEX_MANUAL_ONLY_KEY].contains(&key);
        let stays_manual = self
            .restrictions
            .iter()
            .any(|key| is_manual_key(key) && enforced.contains(key));
        let mut keys = self.restrictions.clone();
        keys.retain(|key| !(enforced.contains(key) || (stays_manual && is_manual_key(key))));
        keys
    }
}

/// Rewrites a skill's front matter if some tools could not load it as it is.
fn with_valid_front_matter(content: Content) -> Content {
    let text = content.text();
    let needs_rewrite = front_matter::read(&text).is_ok_and(|front| {
        front.syntax == Syntax::Loose
            || !content.bytes.starts_with(b"---")
            || text.as_bytes() != content.bytes
    });
    if !needs_rewrite {
        return content;
    }
    let (fields, body) = front::split(&text);
    Content {
        bytes: front::join(&fields, body).into(),
        ..content
    }
}
