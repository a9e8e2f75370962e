//! Turns names and addresses from git into identities, and into keys for comparing them.

use unicode_normalization::UnicodeNormalization;

use super::bots::is_bot_mailbox;
use crate::crypto;
use crate::git::Author;
use crate::model::{AccountId, Identity, IdentityKey, PLACEHOLDER_NAMES};
use crate::text;
use crate::text::fold_case;

const MAX_LOGIN_BYTES: usize = 60;
const MAX_USERNAME_CHARS: usize = 60;
pub const MAX_NAME_BYTES: usize = 200;

/// Workflows often use this id in the no-reply address of any bot, so it identifies only
/// `github-actions` itself.
const GITHUB_ACTIONS_ID: AccountId = AccountId(41_898_282);

/// Addresses that unrelated people share. Their authors are told apart by name.
#[rustfmt::skip]
const PLACEHOLDER_ADDRESSES: &[&str] = &[
    "devnull@localhost", "email@example.com", "name@example.com", "no-reply@github.com",
    "none@none", "noreply@example.com", "noreply@github.com", "root@localhost",
    "root@localhost.localdomain", "unknown@unknown", "user@example.com", "you@example.com",
    "your-email@example.com", "your.email@example.com", "your@email.com", "your_email@example.com",
    "youremail@example.com", "youremail@yourdomain.com",
];

/// Words that say nothing about who is behind a login, a name or a local part.
#[rustfmt::skip]
const GENERIC_WORDS: &[&str] = &[
    "admin", "administrator", "anonymous", "bot", "code", "contact", "dev", "developer", "email",
    "ghost", "git", "github", "gitlab", "hello", "info", "mail", "none", "noreply", "office",
    "opensource", "oss", "post", "root", "support", "team", "test", "ubuntu", "unknown", "user",
    "weblate", "work", "you",
];

/// Returns the identity that a commit's author stands for, without looking at `.mailmap`.
pub fn identity_from_author(author: &Author) -> Identity {
    // Aider appends its own name to that of the person who runs it.
    let name = text::truncate(
        author.name.trim_end_matches(" (aider)").trim(),
        MAX_NAME_BYTES,
    );
    let known_name = Some(name.to_owned()).filter(|name| !name.is_empty());
    if let Some((login, id)) = author.github_account() {
        let login = text::truncate(login, MAX_LOGIN_BYTES);
        let id = id.filter(|&id| id != GITHUB_ACTIONS_ID || login.starts_with("github-actions"));
        return Identity {
            key: id.map_or_else(|| IdentityKey::login(login), IdentityKey::account),
            name: known_name,
            ..Identity::from_login(login)
        };
    }
    let email = author.email.trim();
    let local_and_domain = email
        .rsplit_once('@')
        .filter(|_| !PLACEHOLDER_ADDRESSES.contains(&&*fold_case(email)));
    let key = match local_and_domain {
        Some(_) => IdentityKey::address(email),
        None if email.is_empty() => IdentityKey::address(name),
        None => IdentityKey::address(&format!("{name} <{email}>")),
    };
    Identity {
        key,
        name: known_name,
        is_bot_account: local_and_domain.is_some_and(|(local, _)| is_bot_mailbox(local)),
        address_hint: local_and_domain.map(|(local, domain)| {
            let initial: String = local.chars().take(1).collect();
            format!("{initial}…@{}", text::truncate(domain, MAX_NAME_BYTES))
        }),
        mailbox_hash: local_and_domain.and_then(|(local, _)| match_key(local.split('+').next()?)),
        ..Identity::from_login(&username(name))
    }
}

/// Makes a username from a name: `Ada King` becomes `ada-king`.
pub fn username(name: &str) -> String {
    let words: Vec<&str> = name
        .split(|c: char| !c.is_alphanumeric() && !"[]".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    match words.is_empty() {
        true => "unknown".to_owned(),
        false => words
            .join("-")
            .to_lowercase()
            .chars()
            .take(MAX_USERNAME_CHARS)
            .collect(),
    }
}

/// Returns a name's words without case, accents or punctuation.
pub fn words(name: &str) -> Vec<String> {
    let mut plain = String::new();
    for c in fold_case(name).nfkd() {
        match c {
            // Latin letters whose stroke or ligature Unicode does not decompose.
            'ø' => plain.push('o'),
            'ł' => plain.push('l'),
            'đ' | 'ð' => plain.push('d'),
            'æ' => plain.push_str("ae"),
            'œ' => plain.push_str("oe"),
            '\u{300}'..='\u{36f}' | '’' => {}
            _ if c.is_ascii_punctuation() => {}
            _ => plain.push(c),
        }
    }
    plain.split_whitespace().map(str::to_owned).collect()
}

/// Returns the key under which equal full names are joined.
///
/// Returns `None` for a single word, for initials alone and for a placeholder.
pub fn full_name_key(name: &str) -> Option<String> {
    let words = words(name);
    let key = words.join(" ");
    let is_initial = |word: &String| word.len() == 1;
    let is_full =
        words.len() >= 2 && !words.iter().all(is_initial) && !PLACEHOLDER_NAMES.contains(&&*key);
    is_full.then_some(key)
}

/// Returns a hash under which a login, a name and a local part match if they have the same letters.
///
/// Returns `None` if the text is too short or too common to point to one person.
pub fn match_key(text: &str) -> Option<String> {
    let words = words(text);
    let letters = words.concat();
    let is_placeholder = PLACEHOLDER_NAMES
        .iter()
        .any(|name| name.bytes().filter(|&b| b != b' ').eq(letters.bytes()));
    let is_distinctive =
        letters.len() >= 3 && !GENERIC_WORDS.contains(&&*letters) && !is_placeholder;
    is_distinctive.then(|| crypto::sha256_hex(&letters)[..16].to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn full_names_match_without_case_accents_or_punctuation() {
        for (a, b) in [
            ("José  Núñez", "jose nunez"),
            ("Jose\u{301} One", "JOSÉ ONE"),
            ("Søren Łukasz", "Soren Lukasz"),
            ("Author U. One", "Author U One"),
            ("Işık Weiß", "Isik Weiss"),
        ] {
            assert!(full_name_key(a).is_some(), "{a}");
            assert_eq!(full_name_key(a), full_name_key(b));
        }
    }

    #[test]
    fn single_words_initials_and_placeholders_are_not_full_names() {
        for name in [
            "Alex",
            "author.one",
            "A. B.",
            "Your Name",
            "JOHN DOE",
            "",
            "- -",
        ] {
            assert_eq!(full_name_key(name), None, "{name}");
        }
    }

    #[test]
    fn a_placeholder_address_does_not_make_two_names_one_identity() {
        let key = |name: &str, email: &str| {
            identity_from_author(&Author {
                name: name.to_owned(),
                email: email.to_owned(),
            })
            .key
        };
        assert_ne!(key("One", "you@example.com"), key("Two", "you@example.com"));
        assert_eq!(key("One", "a@example.com"), key("Two", "A@Example.com"));
    }
}
