//! Runs two server processes, kills them at random, and crashes their PostgreSQL server.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::process::Stdio;
use std::time::Duration;

use fastrand::Rng;
use tokio::process::Command;
use tokio::time::sleep;

use crate::rig::Rig;
use crate::support::{eventually, free_port};

pub const WORKERS: usize = 16;
const RESTART_VARIABLE: &str = "TONNAGE_TEST_POSTGRES_RESTART";

pub struct Servers<'a> {
    rig: &'a Rig,
    addresses: [String; 2],
    is_killing: Cell<bool>,
    kills: Cell<u32>,
    database_crashes: Cell<u32>,
    /// Each process gets its own model key, so that the fake model can tell whose call it was.
    processes: RefCell<HashMap<String, Process>>,
}

struct Process {
    is_running: bool,
    /// How many times the process was killed or lost its database.
    outages: usize,
}

impl<'a> Servers<'a> {
    pub fn new(rig: &'a Rig) -> Self {
        Self {
            rig,
            addresses: [free_port(), free_port()].map(|port| format!("127.0.0.1:{port}")),
            is_killing: Cell::new(false),
            kills: Cell::new(0),
            database_crashes: Cell::new(0),
            processes: RefCell::default(),
        }
    }

    pub fn origins(&self) -> [String; 2] {
        let addresses = self.addresses.each_ref();
        addresses.map(|address| format!("http://{address}"))
    }

    pub fn kills(&self) -> u32 {
        self.kills.get()
    }

    pub fn database_crashes(&self) -> u32 {
        self.database_crashes.get()
    }

    pub fn outages_of(&self, model_key: &str) -> usize {
        self.processes.borrow()[model_key].outages
    }

    pub fn start_killing(&self) {
        self.is_killing.set(true);
    }

    pub fn stop_killing(&self) {
        self.is_killing.set(false);
    }

    pub async fn wait_for_a_kill(&self) {
        let before = self.kills();
        eventually("a server is killed", async || self.kills() > before).await;
    }

    /// Restarts each server whenever it exits. Never returns.
    pub async fn keep_running(&self, mut random: Rng) {
        let [first, second] = &self.addresses;
        tokio::join!(
            self.supervise(first, random.fork()),
            self.supervise(second, random.fork())
        );
    }

    async fn supervise(&self, address: &str, mut random: Rng) {
        loop {
            let key = self.register_process();
            let mut child = (self.rig.program_with_model())
                .var("OPENAI_API_KEY", &key)
                .var("TONNAGE_LISTEN", address)
                .var("TONNAGE_WORKERS", &WORKERS.to_string())
                .var("TONNAGE_PUBLIC_URL", "http://127.0.0.1:1")
                .var("TONNAGE_GITHUB_TIMEOUT_SECONDS", "2")
                .var("TONNAGE_MODEL_TIMEOUT_SECONDS", "4")
                .command(&["serve"])
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
            let time_to_kill = async {
                loop {
                    sleep(Duration::from_millis(random.u64(1_000..8_000))).await;
                    if self.is_killing.get() {
                        break;
                    }
                }
            };
            tokio::select! {
                // A server exits at start if PostgreSQL is down.
                _ = child.wait() => sleep(Duration::from_millis(200)).await,
                () = time_to_kill => {
                    child.kill().await.unwrap();
                    self.kills.update(|kills| kills + 1);
                }
            }
            let mut processes = self.processes.borrow_mut();
            let process = processes.get_mut(&key).unwrap();
            process.is_running = false;
            process.outages += 1;
        }
    }

    /// Returns the new process's model key.
    fn register_process(&self) -> String {
        let mut processes = self.processes.borrow_mut();
        let key = format!("key-of-process-{}", processes.len());
        self.rig.model.state().keys.push(key.clone());
        let process = Process {
            is_running: true,
            outages: 0,
        };
        processes.insert(key.clone(), process);
        key
    }

    /// Does nothing on SQLite. Returns once PostgreSQL is up again.
    pub async fn crash_postgres(&self) {
        if self.rig.database.postgres.is_none() {
            return;
        }
        for process in self.processes.borrow_mut().values_mut() {
            process.outages += usize::from(process.is_running);
        }
        let restart = std::env::var(RESTART_VARIABLE).expect("run this through .ci/with-postgres");
        let status = Command::new("sh").args(["-c", &restart]).status().await;
        assert!(status.unwrap().success(), "PostgreSQL did not restart");
        self.database_crashes.update(|crashes| crashes + 1);
    }
}
