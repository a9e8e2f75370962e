//! Finds and masks text that looks like a credential.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::bytes::Regex;

pub const MASK: &str = "[masked]";

/// Tokens that are recognizable by their vendor's prefix.
const PREFIXED_TOKEN_PATTERNS: &[&str] = &[
    r"gh[pousr]_[A-Za-z0-9_.-]{30,}",
    r"github_pat_\w{30,}",
    r"(?:tng|gv)_pat_[\w-]{20,}",
    r"gl(?:pat|rt|dt)-[\w.-]{20,}",
    r"sk-(?:ant-|proj-|or-|svcacct-)[\w-]{16,}",
    r"sk-[A-Za-z0-9]{20,}",
    r"(?:[sr]k_(?:live|test)|whsec)_[A-Za-z0-9]{16,}",
    r"(?:AKIA|ASIA)[0-9A-Z]{16}",
    r"AIza[\w-]{30,}",
    r"(?:ya29\.|GOCSPX-)[\w.-]{20,}",
    r"(?:xox[abeprs]|xapp)-[A-Za-z0-9-]{10,}",
    r"(?:npm|hf|gsk|dop_v1|shpat|lin_api)_[A-Za-z0-9]{30,}",
    r"(?:pypi-|hvs\.)[\w-]{40,}",
    r"SG\.[\w-]{16,}\.[\w-]{16,}",
    r"AGE-SECRET-KEY-1[0-9A-Z]{40,}",
    r"eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]{8,}",
];

/// Credentials that are recognizable by the text around them. The capture group is the credential.
const CONTEXT_PATTERNS: &[&str] = &[
    r"(-----BEGIN [A-Z ]*PRIVATE KEY[A-Z ]*-----(?:\\[nr]|[A-Za-z0-9+/= ]){16,})",
    r#"://[^\s:/@"']*:([^\s@/"'$<{][^\s@/"']{2,})@"#,
    r"hooks\.slack\.com/(?:services|workflows)/([\w/]{20,})",
    r"discord(?:app)?\.com/api/webhooks/([\w/-]{20,})",
    r#"--(?:api-?key|(?:access-|auth-)?token|password|secret)(?: |", ?")([\w.-]{16,})"#,
    r"\b(?:Bearer|Basic|Token) ([A-Za-z0-9+/_.~=-]{20,})",
];

/// A quoted or unquoted value that is assigned to a name such as `password` or `api_key`.
const ASSIGNMENT_PATTERN: &str = r#"(?i-u)(?:secret|passw(?:or)?d|passphrase|pwd|token|credentials?|(?:api|access|private|account|signing|encryption|master|license|auth|secret)[_-]?key)(?:[_-]?(?:key|base|value))*["']?\]?\s*(?::\s*&?\w+\s*=|:=|=>|[:=>])\s*(?:"([^"\s]{6,})"|'([^'\s]{6,})'|`([^`\s]{6,})`|([^\s"'`,;&<>(){}\[\]]{8,})(?:[\s,;&<"']|$))"#;

static TOKENS: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = format!(
        r"(?-u)\b({})|{}",
        PREFIXED_TOKEN_PATTERNS.join("|"),
        CONTEXT_PATTERNS.join("|")
    );
    Regex::new(&pattern).expect("a valid built-in regex")
});
static ASSIGNMENTS: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(ASSIGNMENT_PATTERN).expect("a valid built-in regex"));

/// Returns the byte ranges of the credentials in one line. They may overlap.
pub fn spans(line: &str) -> Vec<std::ops::Range<usize>> {
    if is_key_material(line) {
        return std::iter::once(0..line.len()).collect();
    }
    let mut spans = Vec::new();
    for found in TOKENS.captures_iter(line.as_bytes()) {
        spans.extend(found.iter().skip(1).flatten().map(|group| group.range()));
    }
    for found in ASSIGNMENTS.captures_iter(line.as_bytes()) {
        let quoted = (1..=3).find_map(|group| found.get(group));
        let quoted = quoted.filter(|value| !is_reference(value.as_bytes()));
        let bare = found
            .get(4)
            .filter(|value| is_bare_secret(value.as_bytes()));
        spans.extend(quoted.or(bare).map(|value| value.range()));
    }
    spans
}

/// Masks the credentials in one line.
pub fn mask(line: &str) -> Cow<'_, str> {
    let mut spans = spans(line);
    if spans.is_empty() {
        return Cow::Borrowed(line);
    }
    spans.sort_by_key(|span| span.start);
    let mut masked = String::new();
    let mut copied_to = 0;
    for span in spans {
        if span.start >= copied_to {
            masked.extend([
                &line[copied_to..line.floor_char_boundary(span.start).max(copied_to)],
                MASK,
            ]);
        }
        copied_to = copied_to.max(line.ceil_char_boundary(span.end));
    }
    Cow::Owned(masked + &line[copied_to..])
}

/// Masks the lines of one file in order, so that even a private key's short lines are masked.
#[derive(Debug, Default)]
pub struct Masker {
    is_in_private_key: bool,
}

impl Masker {
    pub fn mask_line<'a>(&mut self, line: &'a str) -> Cow<'a, str> {
        let bare = unquoted(line);
        if line.contains("-----") {
            self.is_in_private_key = line.contains("PRIVATE KEY") && !line.contains("-----END");
        } else if self.is_in_private_key && !bare.is_empty() && bare.bytes().all(is_base64) {
            return Cow::Borrowed(MASK);
        } else if bare.contains(['(', ';', '{']) {
            self.is_in_private_key = false;
        }
        mask(line)
    }
}

fn unquoted(line: &str) -> &str {
    let bare = line.trim().trim_end_matches(['+', ',', ';', ' ', '\\']);
    bare.trim_matches(['"', '\'']).trim_end_matches("\\n")
}

fn is_base64(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"+/=".contains(&byte)
}

/// True for a full line of a PEM body, which a hunk can show without the `BEGIN` and `END` lines.
fn is_key_material(line: &str) -> bool {
    let bare = unquoted(line).as_bytes();
    let has = |kind: fn(&u8) -> bool| bare.iter().any(kind);
    (60..=76).contains(&bare.len())
        && bare.iter().copied().all(is_base64)
        && has(u8::is_ascii_uppercase)
        && has(u8::is_ascii_lowercase)
        && has(u8::is_ascii_digit)
}

/// True for a value such as `${TOKEN}`, `<your key>` or `GITHUB_TOKEN`, which refers to a
/// credential without containing it.
fn is_reference(value: &[u8]) -> bool {
    let is_variable = value.iter().all(|b| b.is_ascii_uppercase() || *b == b'_');
    is_variable || matches!(value.first(), Some(b'$' | b'<' | b'{' | b'%'))
}

/// True if an unquoted value looks like a credential rather than an expression. It needs a digit,
/// or more than three if it contains `.` or `::` as a path does.
fn is_bare_secret(value: &[u8]) -> bool {
    let is_path = value.contains(&b'.') || value.windows(2).any(|pair| pair == b"::");
    let digits = value.iter().filter(|b| b.is_ascii_digit()).count();
    !is_reference(value) && digits > if is_path { 3 } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credentials_are_masked_and_their_surroundings_stay() {
        let random = "a1B2c3D4e5F6g7H8i9J0k1L2m3N4o5P6q7R8";
        for (line, expected) in [
            (format!("x(\"ghp_{random}\")"), "x(\"[masked]\")"),
            (
                format!("é ghs_12345_{random}.{random}-_x é"),
                "é [masked] é",
            ),
            (format!("KEY=sk-ant-api03-{random}"), "KEY=[masked]"),
            (format!("id: AKIA{}", "A1".repeat(8)), "id: [masked]"),
            (
                format!("-H 'Authorization: Bearer {random}'"),
                "-H 'Authorization: Bearer [masked]'",
            ),
            (
                format!("aws_secret_access_key = {random}"),
                "aws_secret_access_key = [masked]",
            ),
            (
                "postgres://app:hunter2é@db/app".to_owned(),
                "postgres://app:[masked]@db/app",
            ),
            (
                "\"password\": \"correct-horse\",".to_owned(),
                "\"password\": \"[masked]\",",
            ),
            (
                "const TOKEN: &str = \"opensesame\";".to_owned(),
                "const TOKEN: &str = \"[masked]\";",
            ),
            (format!("  {}", &random.repeat(2)[..64]), "[masked]"),
        ] {
            assert_eq!(mask(&line), expected);
        }
    }

    #[test]
    fn code_about_credentials_is_left_readable() {
        for line in [
            "let token = request.headers.authorization;",
            "password = read_password(prompt)",
            "token: ${{ secrets.GITHUB_TOKEN }}",
            "\"api_key\": \"${OPENAI_API_KEY}\"",
            "secret: SecretString,",
            "class=\"task-list-item-checkbox-with-a-long-name\"",
            "https://example.com:8080/a@b",
        ] {
            assert_eq!(mask(line), line);
        }
    }

    #[test]
    fn every_line_of_a_private_key_is_masked() {
        let begin = ["-----BEGIN RSA PRIVATE", "KEY-----"].join(" ");
        let lines = [
            &begin,
            "MIIEow",
            "  \"Zm9v==\\n\" +",
            "-----END KEY-----",
            "done",
        ];
        let mut masker = Masker::default();
        let masked = lines.map(|line| masker.mask_line(line).into_owned());
        assert_eq!(masked[1..], [MASK, MASK, "-----END KEY-----", "done"]);
        assert_eq!(
            mask(&format!("\"{begin}\\nMIIEowIBAAKCAQEA\\n\"")),
            "\"[masked]\""
        );
    }
}
