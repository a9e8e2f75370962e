//! The region of a file that `sync` manages: the whole file, a block, a server or a list item.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::workspace::Content;
use super::{blocks, config};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum ManagedRegion {
    File,
    Block(String),
    Server { table: String, name: String },
    Item { list: String, item: String },
}

/// The manifest's format: `file`, `block NAME`, `server TABLE NAME` or `item LIST ITEM`.
impl From<ManagedRegion> for String {
    fn from(region: ManagedRegion) -> Self {
        match region {
            ManagedRegion::File => "file".to_owned(),
            ManagedRegion::Block(name) => format!("block {name}"),
            ManagedRegion::Server { table, name } => format!("server {table} {name}"),
            ManagedRegion::Item { list, item } => format!("item {list} {item}"),
        }
    }
}

impl TryFrom<String> for ManagedRegion {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text.splitn(3, ' ').collect::<Vec<_>>()[..] {
            ["file"] => Ok(Self::File),
            ["block", name] => Ok(Self::Block(name.to_owned())),
            ["server", table, name] => Ok(Self::Server {
                table: table.to_owned(),
                name: name.to_owned(),
            }),
            ["item", list, item] => Ok(Self::Item {
                list: list.to_owned(),
                item: item.to_owned(),
            }),
            _ => Err(format!("invalid managed region {text:?}")),
        }
    }
}

impl ManagedRegion {
    pub fn describe(&self, path: &str) -> String {
        match self {
            Self::File => path.to_owned(),
            Self::Block(name) => format!("the block {name} in {path}"),
            Self::Server { name, .. } => format!("the server {name} in {path}"),
            Self::Item { item, .. } => format!("{item} in {path}"),
        }
    }

    /// Reads this region of a file. The error completes a sentence that starts with the file's
    /// name.
    pub fn read(&self, path: &str, file: &Content) -> Result<Option<Content>, String> {
        Ok(match self {
            Self::File => Some(file.clone()),
            Self::Block(name) => blocks::read(&file.text(), name)?.map(Content::from),
            Self::Server { table, name } => config::parse(path, &file.text())?[table]
                .get(name)
                .map(|server| server.to_string().into()),
            Self::Item { list, item } => {
                let is_listed = config::parse(path, &file.text())?[list]
                    .as_array()
                    .is_some_and(|items| items.iter().any(|listed| listed == item));
                is_listed.then(Content::default)
            }
        })
    }

    /// Returns the file with this region set or removed, or `None` if the file is then empty.
    pub fn write(
        &self,
        path: &str,
        file: Content,
        region: Option<&Content>,
    ) -> Result<Option<Content>, String> {
        let text = match self {
            Self::Block(_) if is_utf8(&file) => decode_escaped(&file),
            _ if file.is_unicode() => file.text(),
            _ => decode_escaped(&file),
        };
        let region_text = region.map(Content::text);
        let edited = match (self, region_text.as_deref()) {
            (Self::File, _) => return Ok(region.cloned()),
            (Self::Block(name), inside) => blocks::write(&text, name, inside)?,
            (Self::Server { table, name }, server) => config::set_entry(
                path,
                &text,
                (table, name),
                server
                    .and_then(|json| serde_json::from_str(json).ok())
                    .as_ref(),
            )?,
            (Self::Item { list, item }, Some(_)) => config::add_item(&text, list, item)?,
            (Self::Item { list, item }, None) => config::remove_item(&text, list, item)?,
        };
        let bom = if file.bytes.starts_with("\u{feff}".as_bytes()) {
            "\u{feff}"
        } else {
            ""
        };
        Ok((!edited.trim().is_empty()).then(|| Content {
            bytes: if file.is_unicode() {
                [bom, &edited].concat().into()
            } else {
                encode_escaped(&[bom, &edited].concat())
            },
            ..file
        }))
    }

    /// Hashes the content, ignoring line endings and the order of keys.
    pub fn digest(&self, content: &Content) -> String {
        let canonical = match (self, std::str::from_utf8(&content.bytes)) {
            (Self::Server { .. }, Ok(json)) => {
                let mut server: Value = serde_json::from_str(json).unwrap_or_default();
                server.sort_all_objects();
                server.to_string().into()
            }
            (_, Ok(text)) => text.replace("\r\n", "\n").into(),
            (_, Err(_)) => content.bytes.clone(),
        };
        crate::crypto::sha256_hex(canonical)[..16].to_owned()
    }
}

/// Bytes that are not UTF-8 are mapped to private-use characters during an edit, so that text in a
/// legacy encoding is preserved.
const ESCAPE_BASE: u32 = 0x10_fe00;

/// True if the file is UTF-8. UTF-16 without a byte order mark can also be valid UTF-8, so it is
/// detected by the NULs that decoding removes.
fn is_utf8(file: &Content) -> bool {
    std::str::from_utf8(&file.bytes)
        .is_ok_and(|text| text.contains('\0') == file.text().contains('\0'))
}

/// Decodes UTF-8 or a legacy encoding, without changing line endings.
fn decode_escaped(file: &Content) -> String {
    let mut text = String::new();
    for chunk in file.bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(
            chunk
                .invalid()
                .iter()
                .filter_map(|&byte| char::from_u32(ESCAPE_BASE + u32::from(byte))),
        );
    }
    text.trim_start_matches('\u{feff}').to_owned()
}

/// Reverses [`decode_escaped`], turning each private-use character back into its byte.
fn encode_escaped(text: &str) -> Vec<u8> {
    let bytes = |c: char| match u32::from(c).checked_sub(ESCAPE_BASE).map(u8::try_from) {
        Some(Ok(byte)) => vec![byte],
        _ => c.to_string().into_bytes(),
    };
    text.chars().flat_map(bytes).collect()
}
