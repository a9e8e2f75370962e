//! A vendor's command-line client, run on an untrusted diff: in a new empty folder, with the
//! prompt on standard input, a short environment and a deadline.

use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::Command;

use super::wire::{self, MAX_REPLY_BYTES};
use super::{Failure, FailureKind};
use crate::config::{ConfigError, Vars};

/// What a client needs to start, find its login and reach its vendor.
const INHERITED: &[&str] = &[
    "PATH",
    "HOME",
    "USER",
    "LANG",
    "TMPDIR",
    "XDG_CONFIG_HOME",
    "USERPROFILE",
    "APPDATA",
    "LOCALAPPDATA",
    "SYSTEMROOT",
    "HTTPS_PROXY",
    "https_proxy",
    "NO_PROXY",
    "no_proxy",
    "NODE_EXTRA_CA_CERTS",
];
const MAX_ERROR_BYTES: u64 = 1 << 20;

pub struct Client {
    program: String,
    /// The variable that names the program.
    variable: &'static str,
    environment: Vec<(&'static str, String)>,
    timeout: Duration,
}

impl Client {
    pub fn new(
        vars: &Vars,
        variable: &'static str,
        default: &str,
        own: &[&'static str],
    ) -> Result<Self, ConfigError> {
        let inherit = |&name: &&'static str| Some((name, vars.get(name)?.to_owned()));
        let program = vars.get(variable).unwrap_or(default);
        // It runs in another folder, where a relative path would mean something else.
        let absolute = std::path::absolute(program)
            .ok()
            .filter(|_| program.contains(['/', '\\']));
        Ok(Self {
            program: absolute.map_or(program.to_owned(), |path| path.display().to_string()),
            variable,
            environment: INHERITED.iter().chain(own).filter_map(inherit).collect(),
            timeout: wire::timeout(vars)?,
        })
    }

    pub fn with_variable(mut self, name: &'static str, value: &str) -> Self {
        self.environment.push((name, value.to_owned()));
        self
    }

    /// Hands each line of output to `on_line`, whose error stops the command.
    pub async fn run(
        &self,
        folder: &Path,
        arguments: &[&str],
        input: &str,
        on_line: &mut (dyn FnMut(Line<'_>) -> Result<(), Failure> + Send),
    ) -> Result<Exit, Failure> {
        let mut command = Command::new(&self.program);
        command
            .args(arguments)
            .current_dir(folder)
            .kill_on_drop(true);
        command.env_clear().envs(self.environment.iter().cloned());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().map_err(|error| {
            let (program, variable) = (&self.program, self.variable);
            let message = format!(
                "`{program}` cannot be started ({error}); install it, or name it in {variable}"
            );
            Failure::new(FailureKind::Rejected, message)
        })?;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes else {
            return Err(Failure::transient("the command has no pipes"));
        };
        let broke =
            |error: std::io::Error| Failure::transient(format!("the command broke off: {error}"));
        let write = async move {
            // A command that exits without reading says why in its output.
            let _ = stdin.write_all(input.as_bytes()).await;
            Ok(())
        };
        let read = async {
            let mut lines = BufReader::new(stdout.take(MAX_REPLY_BYTES as u64)).split(b'\n');
            let mut plain = String::new();
            while let Some(line) = lines.next_segment().await.map_err(broke)? {
                let text = String::from_utf8_lossy(&line);
                match serde_json::from_str::<Value>(&text)
                    .ok()
                    .filter(Value::is_object)
                {
                    Some(event) => on_line(Line::Event(&event))?,
                    None => {
                        on_line(Line::Text(&text))?;
                        plain.extend([&text, "\n"]);
                    }
                }
            }
            Ok(plain)
        };
        let errors = async {
            let mut bytes = Vec::new();
            stderr
                .take(MAX_ERROR_BYTES)
                .read_to_end(&mut bytes)
                .await
                .map_err(broke)?;
            Ok(String::from_utf8_lossy(&bytes).into_owned())
        };
        let all = async {
            let ((), plain, errors) = tokio::try_join!(write, read, errors)?;
            let status = child.wait().await.map_err(broke)?;
            Ok(Exit {
                status,
                said: format!("{errors} {plain}"),
            })
        };
        tokio::time::timeout(self.timeout, all)
            .await
            .unwrap_or_else(|_| {
                let message = format!(
                    "`{}` did not finish in {} s",
                    self.program,
                    self.timeout.as_secs()
                );
                Err(Failure::new(FailureKind::Rejected, message))
            })
    }
}

pub enum Line<'a> {
    Event(&'a Value),
    Text(&'a str),
}

pub struct Exit {
    pub status: std::process::ExitStatus,
    /// Standard error, and whatever on standard output was no event.
    said: String,
}

impl Exit {
    /// The failure of a command that gave no result. The client has retried by itself already.
    pub fn failure(&self) -> Failure {
        let mut failure = Failure::from_answer(None, &format!("{} ({})", self.said, self.status));
        if matches!(failure.kind, FailureKind::Transient { .. }) {
            failure.kind = FailureKind::Rejected;
        }
        failure
    }
}

pub fn empty_folder() -> Result<TempDir, Failure> {
    tempfile::tempdir().map_err(unwritable)
}

pub fn unwritable(error: std::io::Error) -> Failure {
    Failure::transient(format!("a temporary folder cannot be written: {error}"))
}
