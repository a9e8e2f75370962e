//! Benchmarks, and slow checks that need real processes. `docs/benchmarks.md` has the figures.
//!
//! Each comparison is made within one run. Processor time and memory are read from Linux's `/proc`.

#[path = "../../tests/support/mod.rs"]
mod support;

mod api;
mod audit;
mod deliveries;
mod faults;
mod import;
mod journey;
mod kinds;
mod load;
mod net_lines;
mod pages;
mod real_work;
mod replay;
mod reviews;
mod rewritten;
mod rig;
mod scaling;
mod usage;
mod workers;

use std::path::PathBuf;

use clap::{Parser, Subcommand};

use support::database::{Engine, SERVER_VARIABLE};

/// Run as `cargo bench --bench measure -- COMMAND`, and under `.ci/with-postgres` for both engines.
#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// Cargo passes this.
    #[arg(long, hide = true, global = true)]
    bench: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Time and memory to score diffs of growing size (the default)
    Scaling,
    /// Compares `tonnage import` with `git log -p` on a real clone
    Import { clone: PathBuf },
    /// Compares labelled commits' scores with a baseline. LIST is a CSV with repository, commit,
    /// label, kind and baseline_score
    RealWork { list: PathBuf, clones: PathBuf },
    /// Net lines and points of real pull requests, whole and split into their commits
    NetLines { clones: Vec<PathBuf> },
    /// How often the kind of work is right, on a clone that uses Conventional Commits
    Kinds { clone: PathBuf },
    /// The API with 100,000 and 1,000,000 scores, and the pages with 300,000
    Api { only: Option<ApiPart> },
    /// Compares four worker processes with one, using a model that takes a second per call
    Workers,
    /// Checks that nothing is lost, duplicated or paid for twice under injected faults
    Faults {
        #[arg(default_value_t = 2_000)]
        pull_requests: usize,
        #[arg(default_value_t = 1)]
        seed: u64,
    },
    /// Checks that the App and `tonnage score` agree on a real clone's commits
    Replay {
        clone: PathBuf,
        #[arg(default_value_t = 50)]
        commits: usize,
        /// Print each check run
        #[arg(long)]
        show: bool,
    },
    /// Runs an end-to-end check, from the first sign-in to deleting the data, in real time
    Journey,
    /// Memory over 20,000 pull requests
    Endurance,
    /// Compares with Probot, PR-Agent and Caliber; `benches/peers.sh` installs them and runs this
    Peers {
        folder: PathBuf,
        clone: PathBuf,
        only: Option<Peer>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Peer {
    Probot,
    PrAgent,
    Caliber,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum ApiPart {
    Endpoints,
    Pages,
}

fn engines() -> Vec<Engine> {
    let postgres = std::env::var_os(SERVER_VARIABLE).map(|_| Engine::Postgres);
    [Engine::Sqlite].into_iter().chain(postgres).collect()
}

#[tokio::main]
async fn main() {
    match Arguments::parse().command.unwrap_or(Command::Scaling) {
        Command::Scaling => scaling::run().await,
        Command::RealWork { list, clones } => real_work::run(&list, &clones).await,
        Command::NetLines { clones } => net_lines::run(&clones).await,
        Command::Kinds { clone } => kinds::run(&clone).await,
        Command::Import { clone } => import::run(&clone).await,
        Command::Replay {
            clone,
            commits,
            show,
        } => replay::run(&clone, commits, show).await,
        Command::Journey => {
            futures_util::future::join_all(engines().into_iter().map(journey::run)).await;
        }
        Command::Endurance => workers::run_endurance().await,
        Command::Workers => workers::run(*engines().last().unwrap()).await,
        Command::Api { only } => {
            for engine in engines() {
                if only != Some(ApiPart::Pages) {
                    api::run(engine).await;
                }
                if only != Some(ApiPart::Endpoints) {
                    pages::run(engine).await;
                }
            }
        }
        Command::Faults {
            pull_requests,
            seed,
        } => {
            let runs = engines()
                .into_iter()
                .map(|engine| faults::run(engine, pull_requests, seed));
            futures_util::future::join_all(runs).await;
        }
        Command::Peers {
            folder,
            clone,
            only,
        } => {
            let wants = |peer| only.is_none_or(|only| only == peer);
            if wants(Peer::Probot) {
                deliveries::run(&folder).await;
            }
            if wants(Peer::PrAgent) {
                reviews::run(&folder, &clone).await;
            }
            if wants(Peer::Caliber) {
                audit::run(&folder, &clone).await;
            }
        }
    }
}
