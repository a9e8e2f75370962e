//! A fake GitHub: a stateful HTTP server with Enterprise Server's URL layout, backed by real git
//! repositories. It verifies the App's JWT, paginates lists and enforces the documented limits.
//!
//! User actions (`actions`) queue webhooks, which [`GitHub::deliver`] then sends.

mod actions;
mod app;
mod contents;
mod faults;
mod limits;
mod repositories;
mod schema;
mod search;
mod server;
mod teams;
pub mod tls;
mod users;
mod webhooks;
mod world;
mod writes;

use std::sync::{Arc, Mutex, MutexGuard};

use tonnage::harness::Clock;

use super::{Vars, vars};
pub use actions::*;
#[allow(unused_imports, reason = "the benchmarks do not need the public key")]
pub use app::{PRIVATE_KEY, public_key};
#[allow(unused_imports, reason = "the benchmarks inject only random faults")]
pub use faults::*;
#[allow(unused_imports, reason = "the benchmarks simulate no latency")]
pub use limits::*;
pub use webhooks::*;
pub use world::*;

// The databases in `tests/data/releases/` hold these credentials, so they must not change.
pub const APP_ID: u64 = 4242;
pub const WEBHOOK_SECRET: &str = "the stand-in's webhook secret";
pub const CLIENT_ID: &str = "Iv23standin";
pub const CLIENT_SECRET: &str = "the stand-in's client secret";

#[derive(Clone)]
pub struct GitHub {
    world: Arc<Mutex<World>>,
    pub origin: String,
}

impl GitHub {
    pub async fn start(clock: Clock) -> Self {
        let world = Arc::new(Mutex::new(World::new(clock)));
        let origin = super::serve(server::router(world.clone())).await;
        world.lock().unwrap().origin = origin.clone();
        Self { world, origin }
    }

    pub fn world(&self) -> MutexGuard<'_, World> {
        self.world.lock().unwrap()
    }

    /// Returns only the URL variables, for a server that has no App yet.
    pub fn host_vars(&self) -> Vars {
        let api = format!("{}/api/v3", self.origin);
        vars(&[
            ("TONNAGE_GITHUB_API_URL", &api),
            ("TONNAGE_GITHUB_WEB_URL", &self.origin),
        ])
    }

    pub fn vars(&self) -> Vars {
        let app = vars(&[
            ("TONNAGE_GITHUB_APP_ID", &APP_ID.to_string()),
            ("TONNAGE_GITHUB_PRIVATE_KEY", &PRIVATE_KEY),
            ("TONNAGE_GITHUB_WEBHOOK_SECRET", WEBHOOK_SECRET),
            ("TONNAGE_GITHUB_CLIENT_ID", CLIENT_ID),
            ("TONNAGE_GITHUB_CLIENT_SECRET", CLIENT_SECRET),
        ]);
        [self.host_vars(), app].concat()
    }
}
