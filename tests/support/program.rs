//! Runs the real binary with a cleared environment.

use std::path::{Path, PathBuf};
use std::process::Stdio;

use serde_json::Value;
use tokio::io::AsyncWriteExt;
use tokio::process::{Child, Command};

use super::{Vars, eventually, free_port, http, vars};

/// The absolute path of a binary to test instead of this build's, such as a release build.
const BINARY_VARIABLE: &str = "TONNAGE_TEST_BINARY";

#[derive(Clone, Default)]
pub struct Program {
    /// Defaults to the binary of this build.
    binary: Option<PathBuf>,
    vars: Vars,
    folder: Option<PathBuf>,
    input: Vec<u8>,
}

pub struct RunOutput {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn tonnage() -> Program {
    Program::default()
}

impl Program {
    pub fn with(mut self, more: Vars) -> Self {
        self.vars.extend(more);
        self
    }

    pub fn var(self, name: &str, value: &str) -> Self {
        self.with(vars(&[(name, value)]))
    }

    pub fn binary(self, binary: Option<PathBuf>) -> Self {
        Self { binary, ..self }
    }

    pub fn inside(self, folder: &Path) -> Self {
        Self {
            folder: Some(folder.to_owned()),
            ..self
        }
    }

    pub fn input(self, input: impl Into<Vec<u8>>) -> Self {
        Self {
            input: input.into(),
            ..self
        }
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let default = std::env::var_os(BINARY_VARIABLE)
            .map_or_else(|| env!("CARGO_BIN_EXE_tonnage").into(), PathBuf::from);
        let mut command = Command::new(self.binary.as_ref().unwrap_or(&default));
        command.args(arguments).kill_on_drop(true).env_clear();
        command.envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
        // Without HOME, the binary would look up the user's real home folder.
        command.env(
            "HOME",
            Path::new(env!("CARGO_TARGET_TMPDIR")).join("no-home"),
        );
        command.envs(self.vars.iter().cloned());
        command.current_dir(self.folder.clone().unwrap_or_else(std::env::temp_dir));
        command
    }

    /// Runs a command whose arguments are separated by spaces.
    pub async fn run(&self, arguments: &str) -> RunOutput {
        self.run_with(&arguments.split(' ').collect::<Vec<_>>())
            .await
    }

    pub async fn run_with(&self, arguments: &[&str]) -> RunOutput {
        let mut command = self.command(arguments);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let write = async move { drop(stdin.write_all(&self.input).await) };
        let output = tokio::join!(write, child.wait_with_output()).1.unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        RunOutput {
            status: output.status.code().unwrap_or(-1),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    /// Starts `serve` on a free port, unless the variables name one, and waits until it responds.
    pub async fn serve(&self, options: &[&str]) -> RunningServer {
        let given = self.vars.iter().rfind(|(name, _)| name == "TONNAGE_LISTEN");
        let listen = given.map_or_else(
            || format!("127.0.0.1:{}", free_port()),
            |(_, value)| value.clone(),
        );
        let log = tempfile::NamedTempFile::new().unwrap();
        let mut command = self.command(&[&["serve"], options].concat());
        command.env("TONNAGE_LISTEN", &listen).stdin(Stdio::null());
        command
            .stdout(log.as_file().try_clone().unwrap())
            .stderr(log.as_file().try_clone().unwrap());
        let mut serving = RunningServer {
            child: command.spawn().unwrap(),
            origin: format!("http://{listen}"),
            log,
        };
        let client = http();
        let url = format!("{}/healthz", serving.origin);
        eventually("the server responds", async || {
            serving.child.try_wait().unwrap().is_some() || client.get(&url).send().await.is_ok()
        })
        .await;
        serving
    }
}

impl RunOutput {
    /// Asserts that the exit status is 0, and returns standard output.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    /// Asserts that the exit status is 1, and returns standard error.
    #[track_caller]
    pub fn failure(self) -> String {
        assert_eq!(self.status, 1, "{}{}", self.out, self.err);
        self.err
    }
}

pub struct RunningServer {
    pub child: Child,
    pub origin: String,
    log: tempfile::NamedTempFile,
}

impl RunningServer {
    /// Returns standard output and standard error so far, interleaved.
    pub fn output(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap()
    }

    pub fn signal(&self, name: &str) {
        let script = format!("kill -{name} {}", self.child.id().unwrap());
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &script])
                .status()
                .unwrap()
                .success()
        );
    }
}

/// Collapses whitespace, so that a phrase can be found in output that was wrapped to a width.
pub fn collapse_whitespace(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
