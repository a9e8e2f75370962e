//! Hashes, random tokens, and the encryption of stored credentials.

use aws_lc_rs::aead::{AES_256_GCM, Aad, LessSafeKey, NONCE_LEN, Nonce, UnboundKey};
use aws_lc_rs::{constant_time, rand};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use secrecy::{ExposeSecret, SecretString};
use sha2::{Digest, Sha256};

pub fn sha256(bytes: impl AsRef<[u8]>) -> [u8; 32] {
    Sha256::digest(bytes).into()
}

pub fn sha256_hex(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(sha256(bytes))
}

/// Returns the HMAC-SHA256 state of a message, to finalize or to verify.
pub fn hmac_sha256(key: &SecretString, message: &[u8]) -> Hmac<Sha256> {
    Hmac::<Sha256>::new_from_slice(key.expose_secret().as_bytes())
        .expect("HMAC accepts a key of any length")
        .chain_update(message)
}

fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    rand::fill(&mut bytes).expect("the system has a source of random numbers");
    bytes
}

/// Returns 256 random bits in hexadecimal.
pub fn random_token() -> String {
    hex::encode(random::<32>())
}

pub fn constant_time_eq(a: &str, b: &str) -> bool {
    constant_time::verify_slices_are_equal(a.as_bytes(), b.as_bytes()).is_ok()
}

/// Encrypts stored credentials with AES-256-GCM. A value's purpose is authenticated with it, so it
/// cannot be moved to another row or column.
pub struct Vault {
    cipher: LessSafeKey,
    /// An HMAC that is keyed with the secret and has no input yet. `derive_key` clones it.
    derivation: Hmac<Sha256>,
}

impl Vault {
    pub fn new(secret: &SecretString) -> Self {
        // The label is part of the stored format: another one would make every value unreadable.
        let derived: [u8; 32] = hmac_sha256(secret, b"tonnage vault 1")
            .finalize()
            .into_bytes()
            .into();
        let key = UnboundKey::new(&AES_256_GCM, &derived).expect("the key has 256 bits");
        Self {
            cipher: LessSafeKey::new(key),
            derivation: hmac_sha256(secret, b""),
        }
    }

    /// Returns a 128-bit key that is independent of the keys for all other labels.
    pub fn derive_key(&self, label: &str) -> [u8; 16] {
        let derived = self.derivation.clone().chain_update(label).finalize();
        let mut key = [0; 16];
        key.copy_from_slice(&derived.into_bytes()[..16]);
        key
    }

    /// Encrypts `text`, and returns the nonce and the ciphertext as one base64 string.
    pub fn seal(&self, purpose: &str, text: &str) -> String {
        let nonce = random::<NONCE_LEN>();
        let mut sealed = text.as_bytes().to_vec();
        let unique_nonce = Nonce::assume_unique_for_key(nonce);
        let result =
            self.cipher
                .seal_in_place_append_tag(unique_nonce, Aad::from(purpose), &mut sealed);
        result.expect("a credential is far below the cipher's limit");
        URL_SAFE_NO_PAD.encode([&nonce[..], &sealed].concat())
    }

    /// Decrypts the output of [`Self::seal`]. Returns `None` if the value was sealed with another
    /// key, or for another purpose.
    pub fn open(&self, purpose: &str, sealed: &str) -> Option<SecretString> {
        let mut bytes = URL_SAFE_NO_PAD.decode(sealed).ok()?;
        let (nonce, sealed) = bytes.split_first_chunk_mut::<NONCE_LEN>()?;
        let nonce = Nonce::assume_unique_for_key(*nonce);
        let text = self
            .cipher
            .open_in_place(nonce, Aad::from(purpose), sealed)
            .ok()?;
        std::str::from_utf8(text).ok().map(SecretString::from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sha256_matches_the_standards_test_vector() {
        assert_eq!(
            sha256_hex("abc"),
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
        );
    }

    #[test]
    fn a_value_that_release_1_sealed_still_opens() {
        let vault = Vault::new(&"a key for tests, of more than thirty-two characters".into());
        let sealed = "YARA2mf0afAjLE8bVb94myoJjVFGyk31-dISZnIuYoxil97p8aVl60gQbLzc297tqzQqYA";
        let opened = vault.open("model-key 1", sealed).unwrap();
        assert_eq!(opened.expose_secret(), "sk-ant-stand-in-key-1234");
    }

    #[test]
    fn a_sealed_value_opens_only_with_its_key_and_purpose() {
        let vault = Vault::new(&"one".into());
        let sealed = vault.seal("a", "hidden");
        assert_eq!(vault.open("a", &sealed).unwrap().expose_secret(), "hidden");
        assert!(vault.open("b", &sealed).is_none());
        assert!(Vault::new(&"two".into()).open("a", &sealed).is_none());
    }

    #[test]
    fn a_truncated_value_does_not_open() {
        assert!(Vault::new(&"one".into()).open("a", "AAAA").is_none());
    }

    #[test]
    fn each_seal_uses_a_new_nonce() {
        let vault = Vault::new(&"one".into());
        assert_ne!(vault.seal("a", "hidden"), vault.seal("a", "hidden"));
    }
}
