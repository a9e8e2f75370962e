//! Waiting out passing failures, for a command that has no queue to fall back on.

use std::time::Duration;

use backon::{BackoffBuilder, ExponentialBackoff, ExponentialBuilder};

use super::{Failure, FailureKind};

const RETRIES: usize = 4;
const LONGEST_WAIT: Duration = Duration::from_secs(120);

pub struct Patience(ExponentialBackoff);

impl Default for Patience {
    fn default() -> Self {
        let delays = ExponentialBuilder::new().with_min_delay(Duration::from_millis(400));
        Self(delays.with_max_times(RETRIES).with_jitter().build())
    }
}

impl Patience {
    /// Sleeps with jitter, and no less than the server asks. Gives the failure back if another try
    /// is not worth it.
    pub async fn wait_out(&mut self, failure: Failure) -> Result<(), Failure> {
        let wait = match failure.kind {
            FailureKind::Transient { retry_after } => {
                self.0.next().map(|own| own.max(retry_after.unwrap_or(own)))
            }
            _ => None,
        };
        let Some(wait) = wait.filter(|wait| *wait <= LONGEST_WAIT) else {
            return Err(failure);
        };
        tracing::warn!("{failure}; trying again in {:.1} s", wait.as_secs_f64());
        tokio::time::sleep(wait).await;
        Ok(())
    }
}
