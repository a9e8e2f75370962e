//! What a server has turned out not to take.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

/// The models for which one field of the request was refused. Another model may still take it.
#[derive(Default)]
pub struct Quirk(Mutex<HashSet<String>>);

impl Quirk {
    pub fn holds_for(&self, model: &str) -> bool {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .contains(model)
    }

    pub fn note(&self, model: &str, field: &str) {
        tracing::info!("{model} does not take {field}, so it is asked without");
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(model.to_owned());
    }
}
