//! Runs a vendor's command-line client. The diff is untrusted, so the client runs in a new empty
//! directory, with the prompt on standard input, a minimal environment and a timeout.

use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::Command;

use super::transport::{self, MAX_REPLY_BYTES};
use super::{Failure, FailureKind};
use crate::config::{ConfigError, Vars};

/// The variables that a client needs to start, find its login and reach its vendor.
const INHERITED_VARIABLES: &[&str] = &[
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

pub struct CliClient {
    program: String,
    /// The variable that sets the program's path, for error messages.
    variable: &'static str,
    environment: Vec<(&'static str, String)>,
    timeout: Duration,
}

impl CliClient {
    pub fn new(
        vars: &Vars,
        variable: &'static str,
        default_program: &str,
        extra_variables: &[&'static str],
    ) -> Result<Self, ConfigError> {
        let inherit = |&name: &&'static str| Some((name, vars.get(name)?.to_owned()));
        let program = vars.get(variable).unwrap_or(default_program);
        // The client runs in another directory, so a relative path must be resolved first.
        let absolute = std::path::absolute(program)
            .ok()
            .filter(|_| program.contains(['/', '\\']));
        Ok(Self {
            program: absolute.map_or(program.to_owned(), |path| path.display().to_string()),
            variable,
            environment: INHERITED_VARIABLES
                .iter()
                .chain(extra_variables)
                .filter_map(inherit)
                .collect(),
            timeout: transport::timeout(vars)?,
        })
    }

    pub fn with_variable(mut self, name: &'static str, value: &str) -> Self {
        self.environment.push((name, value.to_owned()));
        self
    }

    /// Passes each line of output to `on_line`. If that returns an error, the command is killed.
    pub async fn run(
        &self,
        directory: &Path,
        arguments: &[&str],
        input: &str,
        on_line: &mut (dyn FnMut(Line<'_>) -> Result<(), Failure> + Send),
    ) -> Result<Exit, Failure> {
        let mut command = Command::new(&self.program);
        command
            .args(arguments)
            .current_dir(directory)
            .kill_on_drop(true);
        command.env_clear().envs(self.environment.iter().cloned());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().map_err(|error| {
            let message = format!(
                "could not start `{}` ({error}); install it, or set {} to its path",
                self.program, self.variable
            );
            Failure::new(FailureKind::Rejected, message)
        })?;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes else {
            return Err(Failure::transient(
                "could not open the command's standard streams",
            ));
        };
        let io_failure = |error: std::io::Error| {
            Failure::transient(format!("could not read the command's output: {error}"))
        };
        let write = async move {
            // A command that exits without reading reports the cause in its output.
            let _ = stdin.write_all(input.as_bytes()).await;
            Ok(())
        };
        let read = async {
            let mut lines = BufReader::new(stdout.take(MAX_REPLY_BYTES as u64)).split(b'\n');
            let mut text_output = String::new();
            while let Some(line) = lines.next_segment().await.map_err(io_failure)? {
                let text = String::from_utf8_lossy(&line);
                match serde_json::from_str::<Value>(&text)
                    .ok()
                    .filter(Value::is_object)
                {
                    Some(event) => on_line(Line::Event(&event))?,
                    None => {
                        on_line(Line::Text(&text))?;
                        text_output.extend([&text, "\n"]);
                    }
                }
            }
            Ok(text_output)
        };
        let read_errors = async {
            let mut bytes = Vec::new();
            stderr
                .take(MAX_ERROR_BYTES)
                .read_to_end(&mut bytes)
                .await
                .map_err(io_failure)?;
            Ok(String::from_utf8_lossy(&bytes).into_owned())
        };
        let run = async {
            let ((), text_output, error_output) = tokio::try_join!(write, read, read_errors)?;
            let status = child.wait().await.map_err(io_failure)?;
            Ok(Exit {
                status,
                output: format!("{error_output} {text_output}"),
            })
        };
        tokio::time::timeout(self.timeout, run)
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
    /// Standard error, followed by the lines of standard output that are not JSON events.
    output: String,
}

impl Exit {
    /// Classifies a run that produced no result. The failure is never transient, because the client
    /// has already retried.
    pub fn failure(&self) -> Failure {
        let mut failure =
            Failure::from_response(None, &format!("{} ({})", self.output, self.status));
        if matches!(failure.kind, FailureKind::Transient { .. }) {
            failure.kind = FailureKind::Rejected;
        }
        failure
    }
}

pub fn empty_directory() -> Result<TempDir, Failure> {
    tempfile::tempdir().map_err(temp_dir_error)
}

pub fn temp_dir_error(error: std::io::Error) -> Failure {
    Failure::transient(format!("could not write to a temporary directory: {error}"))
}
