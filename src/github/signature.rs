//! The signature on a webhook.

use aws_lc_rs::hmac;
use secrecy::{ExposeSecret, SecretString};

/// Checks `X-Hub-Signature-256` against the body as it was sent, in constant time.
pub fn verify_signature(secret: &SecretString, header: &str, body: &[u8]) -> bool {
    let key = hmac::Key::new(hmac::HMAC_SHA256, secret.expose_secret().as_bytes());
    let given = header
        .strip_prefix("sha256=")
        .and_then(|digits| hex::decode(digits).ok());
    given.is_some_and(|given| hmac::verify(&key, body, &given).is_ok())
}

#[cfg(test)]
mod tests {
    #[test]
    fn githubs_published_example_passes_and_nothing_near_it_does() {
        let good = "sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17";
        let passes = |header: &str, body: &str| {
            super::verify_signature(
                &"It's a Secret to Everybody".into(),
                header,
                body.as_bytes(),
            )
        };
        assert!(passes(good, "Hello, World!"));
        assert!(!passes(good, "Hello, World?"));
        for header in [
            &good[7..],
            &good[..good.len() - 2],
            "sha256=",
            "sha256=é",
            "",
        ] {
            assert!(!passes(header, "Hello, World!"), "{header}");
        }
    }
}
