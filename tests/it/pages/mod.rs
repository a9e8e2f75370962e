//! The pages, over HTTP. `browser` has the tests that need Chromium.

mod access;
mod figures;
mod outdated;
pub mod routes;
mod settings;
mod setup;

pub use crate::support::visitor::Visitor;
use crate::tester::Tester;

impl Visitor {
    fn anonymous(t: &Tester) -> Self {
        Self::new(&t.origin)
    }

    pub async fn operator(t: &Tester) -> Self {
        let visitor = Self::anonymous(t);
        assert_eq!(
            visitor
                .visit(t.cli().run("login-link").await.ok().trim())
                .await
                .status,
            200
        );
        visitor
    }

    pub async fn signed_in(t: &Tester, login: &str) -> Self {
        Self::sign_in_with_github(&t.origin, &t.github, login).await
    }
}
