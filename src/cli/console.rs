//! Results go to standard output, and everything else to standard error.

use std::fmt::Display;
use std::io::{ErrorKind, IsTerminal, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};

use crate::render::words::plain;

/// Writes to standard output. A closed pipe, as with `head`, is not an error.
pub fn print(text: impl Display) -> Result<()> {
    let mut out = anstream::stdout().lock();
    match out
        .write_all(text.to_string().as_bytes())
        .and_then(|()| out.flush())
    {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(error).context("failed to write to standard output")
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    // Control characters are escaped: `anstream` would strip them from a pipe, and a terminal
    // would interpret them.
    let escape = |c: char| {
        if c.is_control() && c != '\n' {
            format!("\\u{:04x}", c as u32)
        } else {
            c.to_string()
        }
    };
    let json = serde_json::to_string_pretty(value)? + "\n";
    print(if json.contains(|c: char| c.is_control() && c != '\n') {
        json.chars().map(escape).collect()
    } else {
        json
    })
}

/// Writes a line to standard error.
pub fn note(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// Writes a chunk of a model's streamed reply to standard error.
pub fn print_chunk(text: &str) {
    let _ = write!(
        anstream::stderr(),
        "{}",
        text.split('\n').map(plain).collect::<Vec<_>>().join("\n")
    );
}

/// Formats an error with its causes, omitting any that an earlier message already quotes.
pub fn format_error(error: &anyhow::Error) -> String {
    let mut text = String::new();
    for cause in error.chain().map(ToString::to_string) {
        if !text.contains(&cause) {
            text.extend([if text.is_empty() { "" } else { ": " }, &cause]);
        }
    }
    text.lines().map(plain).collect::<Vec<_>>().join("\n")
}

/// Asks for confirmation unless `yes` is set. Any other answer, or no input, is an error.
pub fn confirm(yes: bool, question: &str) -> Result<()> {
    if yes {
        return Ok(());
    }
    let _ = write!(anstream::stderr(), "{question} [y/N] ");
    let mut answer = String::new();
    std::io::stdin().read_line(&mut answer)?;
    if !std::io::stdin().is_terminal() {
        note("");
    }
    if !matches!(answer.trim().to_lowercase().as_str(), "y" | "yes") {
        bail!("nothing was done; answer y, or pass --yes");
    }
    Ok(())
}

/// Reads a file, or standard input for `-`. It reads one byte past the limit, so that the caller
/// can detect input that is too large.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let source: std::io::Result<Box<dyn Read>> = match path.to_str() {
        Some("-") => Ok(Box::new(std::io::stdin())),
        _ => std::fs::File::open(path).map(|file| Box::new(file) as _),
    };
    let mut bytes = Vec::new();
    let read = source.and_then(|source| source.take(limit as u64 + 1).read_to_end(&mut bytes));
    read.with_context(|| format!("failed to read {}", display_name(path)))?;
    Ok(bytes)
}

pub fn display_name(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// Returns a progress bar, which is drawn only on a terminal.
pub fn progress_bar(length: u64) -> indicatif::ProgressBar {
    let style =
        indicatif::ProgressStyle::with_template("{bar:30.cyan} {pos}/{len} {msg} {eta:.dim}");
    indicatif::ProgressBar::new(length).with_style(style.expect("the template is valid"))
}
