//! Prints the likely cost of a backfill or a rescore. It does not ask for confirmation, and a
//! failed forecast does not fail the command.

use anyhow::Result;

use super::console::{note, print};
use crate::app::Context;
use crate::app::forecast::Forecast;
use crate::clock::Clock;
use crate::config::{ServerConfig, Vars};
use crate::llm::RunMode;

pub async fn print_forecast(
    vars: &Vars,
    forecast: impl AsyncFnOnce(&Context) -> Result<Option<Forecast>>,
) -> Result<()> {
    let forecast = async {
        let config = ServerConfig::from_vars(vars)?;
        let context = Context::open(vars, config, Clock::default(), RunMode::Server).await?;
        forecast(&context).await
    };
    match forecast.await {
        Ok(Some(forecast)) => return print(forecast.sentences().join("\n") + "\n"),
        Ok(None) => note(format_args!(
            "No model is configured for this command, so there is no cost forecast. If the server has a model, each new diff costs one call."
        )),
        Err(error) => note(format_args!("There is no cost forecast: {error:#}")),
    }
    Ok(())
}
