//! Private certificate authorities. macOS and Windows use their own trust stores instead of
//! `SSL_CERT_FILE`.

use super::Fixture;
use crate::support::model::tls::CertificateAuthority;
use crate::tester::assert_contains;

/// Serves the provider with a certificate from `authority`, and points `SSL_CERT_FILE` at `bundle`.
async fn over_tls(authority: &CertificateAuthority, bundle: &str) -> Fixture {
    let mut fixture = Fixture::new("anthropic").await;
    let origin = fixture.model.serve_tls(authority).await;
    fixture.write_file("bundle.pem", bundle);
    let path = fixture.home.path().join("bundle.pem");
    fixture.program = fixture
        .program
        .var("ANTHROPIC_BASE_URL", &origin)
        .var("SSL_CERT_FILE", path.to_str().unwrap());
    fixture
}

#[tokio::test]
async fn an_authority_in_ssl_cert_file_is_trusted() {
    let authority = CertificateAuthority::generate("Acme");
    let fixture = over_tls(&authority, &authority.certificate_pem()).await;
    assert_eq!(fixture.score().await.json()["score"], 30);
}

#[tokio::test]
async fn an_untrusted_certificate_names_ssl_cert_file() {
    let authority = CertificateAuthority::generate("Acme");
    // The second authority has the issuer's name but another key, as after a key rotation.
    for name in ["Public", "Acme"] {
        let trusted = CertificateAuthority::generate(name);
        let fixture = over_tls(&authority, &trusted.certificate_pem()).await;
        assert_contains(&fixture.score().await.failure(), "set SSL_CERT_FILE");
    }
}

#[tokio::test]
async fn an_empty_bundle_names_ssl_cert_file() {
    let fixture = over_tls(&CertificateAuthority::generate("Acme"), "").await;
    assert_contains(
        &fixture.score().await.failure(),
        "SSL_CERT_FILE cannot be used",
    );
}
