//! The pages, over HTTP. `browser` has the stories that need Chromium.

mod access;
mod figures;
mod settings;
mod setup;

pub use crate::support::visitor::Visitor;
use crate::tester::Tester;

impl Visitor {
    fn stranger(t: &Tester) -> Self {
        Self::new(&t.origin)
    }

    pub async fn operator(t: &Tester) -> Self {
        let visitor = Self::stranger(t);
        assert_eq!(
            visitor
                .visit(t.cli().run("login-link").await.ok().trim())
                .await
                .status,
            200
        );
        visitor
    }

    async fn signed_in(t: &Tester, login: &str) -> Self {
        t.github.world().browser_user = login.to_owned();
        let visitor = Self::stranger(t);
        let landed = visitor.visit("/login/github").await;
        assert_eq!(landed.status, 200, "{}", landed.text());
        visitor
    }
}
