//! The use cases behind the admin pages. Each takes the proof of access from
//! [`access`](super::access), and acts only on that organization.

pub mod jobs;
pub mod model;
pub mod scoring;
