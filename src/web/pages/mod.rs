pub fn router(_: &std::sync::Arc<crate::jobs::Context>) -> anyhow::Result<axum::Router> {
    Ok(axum::Router::new())
}
