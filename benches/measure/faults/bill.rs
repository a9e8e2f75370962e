//! Checks that paid calls exceed distinct grades only by calls that were interrupted.

use std::collections::HashMap;
use std::fmt;

use regex::Regex;

use super::servers::{Servers, WORKERS};
use crate::rig::Rig;

/// Selects the replies that arrived. A call that timed out or was cut off has an estimated row.
const RECORDED_REPLIES: &str = "spends WHERE NOT is_estimated";

/// The counters at the start of a phase.
pub struct OpenBill {
    first_call: usize,
    recorded_before: i64,
}

/// The model calls of one phase, by outcome.
pub struct Bill {
    grades: usize,
    /// Calls that the fake model made fail.
    failed: usize,
    /// Answered calls whose process died or lost its database before storing the grade.
    interrupted: usize,
}

impl Bill {
    pub async fn open(rig: &Rig) -> OpenBill {
        OpenBill {
            first_call: rig.model.calls(),
            recorded_before: rig.database.count(RECORDED_REPLIES).await,
        }
    }
}

impl OpenBill {
    /// Checks the calls since the bill was opened, which had to produce this many grades.
    pub async fn close(self, rig: &Rig, servers: &Servers<'_>, grades: usize) -> Bill {
        let recorded = rig.database.count(RECORDED_REPLIES).await - self.recorded_before;
        assert_eq!(recorded, grades as i64, "replies that reached the database");

        let state = rig.model.state();
        let calls = &state.requests[self.first_call..];
        let diff_name = Regex::new(r"item\d+_").unwrap();
        let mut last_key_by_diff = HashMap::new();
        let mut repeats_by_key: HashMap<&str, usize> = HashMap::new();
        for call in calls.iter().filter(|call| !call.was_failed_by_chaos) {
            let diff = diff_name.find(&call.prompt).unwrap().as_str();
            if let Some(earlier) = last_key_by_diff.insert(diff, call.key.as_str()) {
                *repeats_by_key.entry(earlier).or_default() += 1;
            }
        }
        assert_eq!(last_key_by_diff.len(), grades, "distinct diffs sent");
        for (key, &repeats) in &repeats_by_key {
            // Each worker has at most one call in flight when an outage comes.
            let outages = servers.outages_of(key);
            assert!(
                repeats <= WORKERS * outages,
                "{repeats} answered calls with {key} were repeated, after {outages} outages"
            );
        }
        Bill {
            grades,
            failed: calls.iter().filter(|call| call.was_failed_by_chaos).count(),
            interrupted: repeats_by_key.values().sum(),
        }
    }
}

impl fmt::Display for Bill {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            grades,
            failed,
            interrupted,
        } = self;
        write!(
            f,
            "{} model calls = {grades} grades + {failed} injected failures + {interrupted} interrupted by a kill or crash",
            grades + failed + interrupted
        )
    }
}
