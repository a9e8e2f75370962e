//! Starts and stops the HTTP server and the worker.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context as _, Result};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use crate::app::Context;
use crate::clock::Clock;
use crate::config::{ServerConfig, Vars};
use crate::llm::RunMode;
use crate::{jobs, web};

/// Limits how long a client that holds its connection open can delay the exit.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(28);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum ServerRole {
    #[default]
    All,
    /// Receives webhooks, and serves the pages and the API
    Web,
    /// Runs jobs; serves only /healthz, /readyz and /metrics, and only if TONNAGE_LISTEN is set
    Worker,
}

pub struct Server {
    pub context: Arc<Context>,
    pub address: SocketAddr,
    stop: CancellationToken,
    tasks: JoinSet<()>,
}

impl Server {
    pub async fn start(vars: &Vars, role: ServerRole, clock: Clock) -> Result<Self> {
        let mut config = ServerConfig::from_vars(vars)?;
        let mut listener = None;
        if role != ServerRole::Worker || vars.get("TONNAGE_LISTEN").is_some() {
            let bind_error = || {
                format!(
                    "cannot listen on {}; set TONNAGE_LISTEN to another address",
                    config.listen
                )
            };
            let bound = tokio::net::TcpListener::bind(config.listen)
                .await
                .with_context(bind_error)?;
            config.listen = bound.local_addr()?;
            listener = Some(bound);
        }
        let address = config.listen;
        let context = Arc::new(Context::open(vars, config, clock, RunMode::Server).await?);
        let stop = CancellationToken::new();
        let mut tasks = JoinSet::new();
        if role != ServerRole::Web {
            context.schedule_periodic_jobs().await?;
            tasks.spawn(jobs::run_worker(context.clone(), stop.clone()));
        }
        if let Some(listener) = listener {
            let router = if role == ServerRole::Worker {
                web::probes(&context)
            } else {
                web::router(&context)?
            };
            let limits = web::server::Limits::with_max_connections(context.config.max_connections);
            tasks.spawn(web::server::serve(listener, router, limits, stop.clone()));
        }
        Ok(Self {
            context,
            address,
            stop,
            tasks,
        })
    }

    /// Stops accepting requests and jobs, and waits for those in progress.
    pub async fn stop(self) {
        self.stop.cancel();
        let drained = async {
            self.tasks.join_all().await;
            self.context.store.close().await;
        };
        let _ = tokio::time::timeout(SHUTDOWN_TIMEOUT, drained).await;
    }
}
