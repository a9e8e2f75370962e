use anyhow::{Result, anyhow, bail};

use super::console::print;
use super::options::ModelOptions;
use crate::config::Vars;
use crate::llm::retry::Backoff;
use crate::llm::{Models, Usage};
use crate::render::terminal::table;
use crate::render::words::{plain, thousands};

/// List the provider's models, with their context windows and prices
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  tonnage models\n  tonnage models --provider ollama")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,
}

pub async fn run(args: Args, vars: &Vars) -> Result<()> {
    let Some(models) = args.model.setup(vars)?.models else {
        bail!(
            "no provider is configured, so the estimator is used; set a key such as ANTHROPIC_API_KEY, or pass --provider"
        );
    };
    let mut backoff = Backoff::default();
    let names = loop {
        match models.list_models().await {
            Ok(names) => break names,
            Err(failure) => backoff
                .wait_before_retry(failure)
                .await
                .map_err(|failure| anyhow!("{failure}. {}", failure.kind.remedy()))?,
        }
    };
    models.discover_all_windows().await;
    let rows = names.iter().map(|name| row(&models, name));
    print(table(
        &["Model", ">Window", ">In, $/M tokens", ">Out", ""],
        rows,
    ))
}

fn row(models: &Models, name: &str) -> Vec<String> {
    // Prices are scaled up from 1,000 tokens, because pricing a million tokens at once would apply
    // the long-context rates.
    let price = |usage| {
        models
            .cost_usd(name, usage)
            .map_or("unknown".to_owned(), |cost| format!("{:.2}", cost * 1e3))
    };
    let role = match name {
        _ if name == models.primary().as_str() => "in use",
        _ if models.fallbacks().any(|fallback| fallback.as_str() == name) => "fallback",
        _ => "",
    };
    let input = Usage {
        input: 1_000,
        ..Usage::default()
    };
    let output = Usage {
        output: 1_000,
        ..Usage::default()
    };
    vec![
        plain(name),
        thousands(models.window(name)),
        price(input),
        price(output),
        role.to_owned(),
    ]
}
