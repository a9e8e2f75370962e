//! A long-running git command that answers many requests from one process.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, anyhow};

const MAX_STDERR_BYTES: u64 = 64 << 10;

pub struct Batch {
    child: Child,
    pub output: BufReader<ChildStdout>,
    /// Standard error goes to a file, because an unread pipe would fill up and block the command.
    stderr: File,
}

impl Batch {
    pub fn start(mut command: Command) -> Result<Self> {
        let stderr = tempfile::tempfile().context("failed to create a temporary file")?;
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(stderr.try_clone()?);
        let mut child = command.spawn().map_err(super::spawn_error)?;
        let output = child
            .stdout
            .take()
            .context("failed to open git's standard output")?;
        Ok(Self {
            child,
            output: BufReader::with_capacity(64 << 10, output),
            stderr,
        })
    }

    pub fn send(&mut self, request: &str) -> Result<()> {
        let input = self
            .child
            .stdin
            .as_mut()
            .context("failed to open git's standard input")?;
        input
            .write_all(request.as_bytes())
            .map_err(|_| self.last_error())
    }

    /// Appends output up to and including the delimiter, but at most `limit` bytes. Fails if the
    /// output has already ended.
    pub fn read_until(&mut self, delimiter: u8, limit: usize, into: &mut Vec<u8>) -> Result<()> {
        match self
            .output
            .by_ref()
            .take(limit as u64)
            .read_until(delimiter, into)?
        {
            0 => Err(self.last_error()),
            _ => Ok(()),
        }
    }

    /// Waits for a command whose output has ended.
    pub fn finish(&mut self) -> Result<()> {
        if self.child.wait()?.success() {
            Ok(())
        } else {
            Err(self.last_error())
        }
    }

    /// Returns the last line of standard error as an error.
    pub fn last_error(&mut self) -> anyhow::Error {
        let mut bytes = Vec::new();
        let _ = self.stderr.rewind().and_then(|()| {
            (&self.stderr)
                .take(MAX_STDERR_BYTES)
                .read_to_end(&mut bytes)
        });
        let text = String::from_utf8_lossy(&bytes);
        anyhow!(
            "git: {}",
            text.lines()
                .last()
                .unwrap_or("exited without an error message")
                .trim_start_matches("fatal: ")
        )
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
