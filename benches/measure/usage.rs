//! Measures a process's CPU time and memory.

use std::process::Stdio;
use std::time::{Duration, Instant};

use tokio::process::{Child, Command};

/// The unit of CPU time in `/proc`, on every common architecture.
const TICK: Duration = Duration::from_millis(10);

fn read(child: &Child, file: &str) -> Option<String> {
    std::fs::read_to_string(format!("/proc/{}/{file}", child.id()?)).ok()
}

/// Returns the process's peak resident memory so far.
pub fn peak_mib(child: &Child) -> f64 {
    let kib = |status: String| {
        status
            .split("VmHWM:")
            .nth(1)?
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()
    };
    read(child, "status").and_then(kib).unwrap_or(0.0) / 1_024.0
}

/// Returns user and system CPU time, including children that were waited for.
pub fn cpu_time(child: &Child) -> Duration {
    let stat = read(child, "stat").expect("the process should be running");
    let fields = stat.rsplit(')').next().unwrap().split_whitespace();
    TICK * fields
        .skip(11)
        .take(4)
        .map(|ticks| ticks.parse::<u32>().unwrap())
        .sum()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

#[derive(Clone, Copy)]
pub struct Usage {
    pub seconds: f64,
    pub mib: f64,
}

/// Returns the medians of five complete runs, each of which must succeed.
pub async fn measure_runs(mut command: impl FnMut() -> Command) -> Usage {
    let mut times = Vec::new();
    let mut peaks = Vec::new();
    for _ in 0..5 {
        let mut command = command();
        command
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let started = Instant::now();
        let mut child = command.spawn().unwrap();
        let mut mib = 0.0;
        let status = loop {
            match tokio::time::timeout(started.elapsed() / 16, child.wait()).await {
                Ok(status) => break status.unwrap(),
                Err(_) => mib = peak_mib(&child).max(mib),
            }
        };
        assert!(status.success(), "{command:?} ended with {status}");
        times.push(started.elapsed().as_secs_f64());
        peaks.push(mib);
    }
    Usage {
        seconds: median(times),
        mib: median(peaks),
    }
}

/// Builds a command with a cleared environment and an empty home.
pub fn peer_command(program: impl AsRef<std::ffi::OsStr>, home: &std::path::Path) -> Command {
    let mut command = Command::new(program);
    command
        .env_clear()
        .env("HOME", home)
        .current_dir(home)
        .kill_on_drop(true);
    command.envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
    command
}
