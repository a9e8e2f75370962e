//! Recognizes translations: files of a locale other than the source language.
//!
//! The source language is the file without a locale in its path, or else English.

use crate::scoring::change::{FileChange, extension, file_name, folders};
use crate::text::Words;

/// ISO 639-1 with its legacy codes, and the three-letter codes that projects commonly use.
const LANGUAGES: Words = Words(
    "af ak am an ar as az ba be bg bm bn bo br bs ca ce co cs cv cy da de dv dz el en eo es et eu \
     fa ff fi fo fr fy ga gd gl gn gu ha he hi hr ht hu hy ia id ie ig in io is it iw ja ji jv ka \
     kk kl km kn ko ks ku kw ky la lb lg li ln lo lt lv mg mi mk ml mn mr ms mt my nb ne nl nn no \
     oc om or pa pl ps pt qu rm rn ro ru rw sa sc sd se si sk sl sm sn so sq sr ss st su sv sw ta \
     te tg th ti tk tl tn tr tt ug uk ur uz vi wa wo xh yi yo zh zu ars arz ast bar ber ceb chr \
     ckb cnr crh csb dsb enm fil frp fur gsw haw hsb jbo kaa kab kmr kok lij lmo ltg lzh mai nan \
     nds pap pcm sah sat scn sco sma szl tet tlh tok tzm vec yue zgh",
);
/// Formats that hold nothing but messages.
const MESSAGE_FORMATS: Words = Words("po xlf xliff xtb arb resx resw strings stringsdict ftl");
/// Formats that hold messages if their path contains one of `LOCALIZATION_WORDS`.
const GENERAL_FORMATS: Words =
    Words("json json5 jsonc yml yaml toml ini xml txt csv properties lang");
/// Formats that hold messages if, in addition, their lines are almost all strings.
const CODE_FORMATS: Words = Words("php js mjs cjs ts lua rb py");
const LOCALIZATION_WORDS: Words = Words(
    "locale locales localization localizations localisation localisations i18n l10n intl nls lang \
     langs language languages translation translations messages strings listings fastlane notes",
);
/// A `.properties` file with one of these names has a profile, not a locale, as its suffix.
const CONFIGURATION_NAMES: Words = Words("application bootstrap config db database log4j gradle");

/// Returns the locale if the file is a translation.
pub fn translation_locale(file: &FileChange) -> Option<&str> {
    let path = file.path.as_str();
    let extension = extension(path);
    if extension == "xml"
        && let Some(locale) = android_locale(path)
    {
        return Some(locale);
    }
    let is_code = CODE_FORMATS.has(&extension);
    let is_general = GENERAL_FORMATS.has(&extension);
    if !is_code && !is_general && !MESSAGE_FORMATS.has(&extension) {
        return None;
    }
    let stem = file_name(path).rsplit_once('.')?.0;
    let mut path_words = path.split(['/', '.', '_', '-']);
    let is_localization_path = (!is_code && !is_general)
        || path_words.any(|w| !w.is_empty() && LOCALIZATION_WORDS.has(&w.to_ascii_lowercase()));
    let locale = if is_localization_path {
        locale_in_path(path, stem)
    } else if extension == "properties" {
        let (bundle, _) = stem.split_once('_')?;
        locale_suffix(stem).filter(|_| !CONFIGURATION_NAMES.has(bundle))
    } else {
        None
    };
    let is_source_language =
        |locale: &str| matches!(locale, "en" | "en-US" | "en_US" | "en-us" | "en_us");
    locale.filter(|locale| !is_source_language(locale) && (!is_code || has_only_messages(file)))
}

/// Returns the locale of a folder such as `values-pt-rBR` or `values-b+sr+Latn`, but not of
/// `values-night`. The source language is in plain `values`.
fn android_locale(path: &str) -> Option<&str> {
    let qualifiers = folders(path).last()?.strip_prefix("values-")?;
    let language = qualifiers
        .trim_start_matches("b+")
        .split(['-', '+'])
        .next()?;
    is_language(language).then_some(qualifiers)
}

/// Returns the locale that a folder or the file's stem names. A folder wins over a suffix, because
/// `en/sign_in.json` is not Indonesian.
fn locale_in_path<'a>(path: &'a str, stem: &'a str) -> Option<&'a str> {
    let folders = folders(path).map(|folder| folder.trim_end_matches(".lproj"));
    // Further up, a name such as `de` or `io` is more likely part of a package.
    let folders: Vec<&str> = folders.collect();
    let mut nearest_pairs = folders.windows(2).rev().take(3);
    let is_parent_folder = |folder: &str| path.contains(&format!("{folder}/{stem}."));
    let in_folder = nearest_pairs.find(|pair| {
        let is_in_localization_folder = pair[0]
            .split(['_', '-'])
            .any(|word| !word.is_empty() && LOCALIZATION_WORDS.has(&word.to_ascii_lowercase()));
        is_locale(pair[1])
            && (is_in_localization_folder || is_parent_folder(pair[1]) || path.contains(".lproj/"))
    });
    let top_level = path.split('/').next().map(|f| f.trim_end_matches(".lproj"));
    let top_level = top_level.filter(|folder| path.matches('/').count() == 1 && is_locale(folder));
    (in_folder.map(|pair| pair[1]).or(top_level))
        .or_else(|| is_locale(stem).then_some(stem))
        .or_else(|| locale_suffix(stem))
}

/// The longest locale that ends the stem, as in `app_pt_BR` and `Resources.de`.
fn locale_suffix(stem: &str) -> Option<&str> {
    let separators = stem.match_indices(['.', '_', '-']);
    let mut suffixes = separators.map(|(index, _)| &stem[index + 1..]);
    // After a separator, these are more likely English words.
    suffixes
        .find(|suffix| is_locale(suffix) && !matches!(*suffix, "in" | "as" | "or" | "an" | "bar"))
}

/// True for a language with an optional script, region or variant: `zh-Hant-TW`, `sr@latin`.
fn is_locale(text: &str) -> bool {
    const VARIANTS: Words = Words("latin latn cyrillic cyrl hans hant valencia formal informal");
    let is_subtag = |part: &str| match part.len() {
        2 => part.bytes().all(|b| b.is_ascii_alphabetic()),
        3 => part
            .bytes()
            .all(|b| b.is_ascii_digit() || b.is_ascii_uppercase()),
        4 if part.starts_with(|c: char| c.is_ascii_uppercase()) => true,
        _ => !part.is_empty() && VARIANTS.has(&part.to_ascii_lowercase()),
    };
    let mut parts = text.split(['-', '_', '@']);
    parts.next().is_some_and(is_language) && parts.all(is_subtag)
}

fn is_language(text: &str) -> bool {
    matches!(text.len(), 2 | 3) && LANGUAGES.has(text)
}

/// True if nine in ten changed lines are a key with a string, or Qt's XML, and not logic.
fn has_only_messages(file: &FileChange) -> bool {
    let mut messages = 0;
    let mut others = 0;
    for line in file.changes() {
        let line = line.text.trim().trim_end_matches([',', ';']);
        let is_comment = ["//", "/*", "*", "#", "<?"]
            .iter()
            .any(|m| line.starts_with(m));
        if is_comment || !line.contains(char::is_alphanumeric) || line.ends_with(['[', '{']) {
            others += usize::from(!is_comment && line.ends_with(") {"));
            continue;
        }
        let is_statement = ["return ", "if ", "import "]
            .iter()
            .any(|k| line.starts_with(k));
        let is_xml = line.starts_with('<') || line.ends_with('>');
        if is_xml || (line.ends_with(['"', '\'', '`']) && !is_statement) {
            messages += 1;
        } else {
            others += 1;
        }
    }
    messages > 0 && others * 9 <= messages
}
