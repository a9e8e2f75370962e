//! Background jobs: the worker loop, its error type, and one module for each kind of job.
//!
//! A webhook event only triggers a job to read the current state from GitHub. So every job must be
//! safe to run twice or late. [`crate::app::JobPayload`] lists the kinds, and `store::queue`
//! documents a job's life cycle.

mod audit;
mod backfill;
mod commit;
mod error;
mod housekeeping;
mod imported;
mod installation;
mod job;
mod merge_group;
mod overlap;
mod profile;
mod pull_request;
mod push;
mod recovery;
mod redelivery;
mod rerun;
mod sweep;
mod teams;
mod worker;

pub use worker::run_worker;
