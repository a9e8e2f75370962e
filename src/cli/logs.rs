//! Logs go to standard error: as JSON for a server that is not on a terminal, otherwise as text.

use std::io::IsTerminal;

use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

use crate::config::{ConfigError, Vars};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LogMode {
    Server,
    Command,
}

pub fn init(vars: &Vars, mode: LogMode) -> Result<(), ConfigError> {
    let default = if mode == LogMode::Server {
        "info"
    } else {
        "warn"
    };
    let level: Result<LevelFilter, _> = vars.get("TONNAGE_LOG").unwrap_or(default).parse();
    let level = level
        .map_err(|_| ConfigError::new("TONNAGE_LOG", "must be error, warn, info, debug or off"))?;
    // Only errors of dependencies are logged: their other messages can contain tokens and code.
    let filter = Targets::new()
        .with_target("tonnage", level)
        .with_default(level.min(LevelFilter::ERROR));
    let is_terminal = std::io::stderr().is_terminal();
    let is_json = match vars.get("TONNAGE_LOG_FORMAT") {
        None => mode == LogMode::Server && !is_terminal,
        Some("json") => true,
        Some("text") => false,
        Some(_) => {
            return Err(ConfigError::new(
                "TONNAGE_LOG_FORMAT",
                "must be json or text",
            ));
        }
    };
    let layer = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_target(false)
        .log_internal_errors(false);
    let use_color = is_terminal && vars.get("NO_COLOR").is_none();
    let layer = match mode {
        _ if is_json => layer
            .json()
            .flatten_event(true)
            .with_span_list(false)
            .boxed(),
        LogMode::Server => layer.with_ansi(use_color).boxed(),
        LogMode::Command => layer.with_ansi(use_color).without_time().boxed(),
    };
    tracing_subscriber::registry()
        .with(layer)
        .with(filter)
        .init();
    Ok(())
}
