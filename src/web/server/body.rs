//! Request bodies, buffered under one memory budget and a deadline.
//!
//! A webhook's signature can only be checked once its body is complete, so any client can make the
//! server buffer a body. The invariants are:
//!
//! - Memory is charged as bytes arrive, never for a `Content-Length` alone, and stays charged until
//!   the handler drops the body.
//! - No upload waits for memory. When the budget is full, the oldest incomplete upload is dropped,
//!   so stalled uploads cannot block a later one.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use axum::body::HttpBody;
use bytes::Bytes;
use http::StatusCode;
use http_body_util::BodyExt;
use hyper::body::Incoming;
use tokio::sync::oneshot;

/// GitHub's own limit on a webhook payload.
pub const MAX_BODY_BYTES: usize = 25 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum BodyError {
    #[error("the request body is over {} MB", MAX_BODY_BYTES >> 20)]
    TooLarge,
    #[error("the request body did not arrive in time; send the request again")]
    TimedOut,
    #[error("the server is receiving too many large requests; send the request again")]
    OverBudget,
    #[error("the request body is incomplete; send the request again")]
    Incomplete,
}

impl BodyError {
    pub fn status(self) -> StatusCode {
        match self {
            Self::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            Self::TimedOut => StatusCode::REQUEST_TIMEOUT,
            Self::OverBudget => StatusCode::SERVICE_UNAVAILABLE,
            Self::Incomplete => StatusCode::BAD_REQUEST,
        }
    }

    /// Finds the cause of an error that a handler got from reading its body. The only other
    /// possible cause is the handler's own size limit.
    pub fn from_read_error(error: &(dyn std::error::Error + 'static)) -> Self {
        std::iter::successors(Some(error), |&error| error.source())
            .find_map(|error| error.downcast_ref().copied())
            .unwrap_or(Self::TooLarge)
    }
}

pub struct BodyBudget {
    timeout: Duration,
    state: Mutex<State>,
}

struct State {
    free_bytes: usize,
    next_id: u64,
    /// Incomplete uploads, oldest first. Their buffers are kept here so that dropping an upload
    /// frees its memory immediately.
    uploads: BTreeMap<u64, Upload>,
}

struct Upload {
    buffer: Vec<u8>,
    charged_bytes: usize,
    /// Dropping this wakes the task that reads the upload.
    _cancel_on_drop: oneshot::Sender<()>,
}

impl State {
    fn remove(&mut self, id: u64) {
        if let Some(upload) = self.uploads.remove(&id) {
            self.free_bytes += upload.charged_bytes;
        }
    }

    /// Drops the oldest uploads until `bytes` are free. Fails if those older than upload `id` do
    /// not hold enough.
    fn charge(&mut self, id: u64, bytes: usize) -> Result<(), BodyError> {
        while self.free_bytes < bytes {
            let mut older = self.uploads.range(..id);
            let oldest = older.find(|(_, upload)| upload.charged_bytes > 0);
            let oldest_id = *oldest.ok_or(BodyError::OverBudget)?.0;
            self.remove(oldest_id);
        }
        self.free_bytes -= bytes;
        Ok(())
    }
}

impl BodyBudget {
    pub fn new(bytes: usize, timeout: Duration) -> Arc<Self> {
        Arc::new(Self {
            timeout,
            state: Mutex::new(State {
                free_bytes: bytes,
                next_id: 0,
                uploads: BTreeMap::new(),
            }),
        })
    }

    /// Reads a whole body. Its memory returns to the budget when the result is dropped.
    pub async fn read(self: &Arc<Self>, mut body: Incoming) -> Result<Bytes, BodyError> {
        let max_length = match body.size_hint().exact() {
            Some(length) if length > MAX_BODY_BYTES as u64 => return Err(BodyError::TooLarge),
            Some(length) => length as usize,
            None => MAX_BODY_BYTES,
        };
        let (upload, dropped) = self.start_upload(max_length);
        let receive = async {
            while let Some(frame) = body.frame().await {
                let frame = frame.map_err(|_| BodyError::Incomplete)?;
                upload.append(&frame.into_data().unwrap_or_default())?;
            }
            upload.finish()
        };
        tokio::select! {
            biased;
            result = receive => result,
            _ = dropped => Err(BodyError::OverBudget),
            () = tokio::time::sleep(self.timeout) => Err(BodyError::TimedOut),
        }
    }

    fn start_upload(self: &Arc<Self>, max_length: usize) -> (UploadHandle, oneshot::Receiver<()>) {
        let (sender, dropped) = oneshot::channel();
        let upload = Upload {
            buffer: Vec::new(),
            charged_bytes: 0,
            _cancel_on_drop: sender,
        };
        let mut state = self.state();
        let id = state.next_id;
        state.next_id += 1;
        state.uploads.insert(id, upload);
        let handle = UploadHandle {
            budget: self.clone(),
            id,
            max_length,
        };
        (handle, dropped)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Removes its upload from the budget when dropped, as on an error or a closed connection.
struct UploadHandle {
    budget: Arc<BodyBudget>,
    id: u64,
    max_length: usize,
}

impl UploadHandle {
    fn append(&self, data: &[u8]) -> Result<(), BodyError> {
        let mut state = self.budget.state();
        let upload = state.uploads.get(&self.id).ok_or(BodyError::OverBudget)?;
        let length = upload.buffer.len() + data.len();
        if length > self.max_length {
            return Err(BodyError::TooLarge);
        }
        // The buffer doubles, which keeps copying linear, and its whole capacity is charged.
        let charged = upload.charged_bytes;
        let capacity = if length > charged {
            (2 * charged).clamp(length, self.max_length)
        } else {
            charged
        };
        state.charge(self.id, capacity - charged)?;
        if let Some(upload) = state.uploads.get_mut(&self.id) {
            upload.charged_bytes = capacity;
            upload.buffer.reserve_exact(capacity - upload.buffer.len());
            upload.buffer.extend_from_slice(data);
        }
        Ok(())
    }

    fn finish(&self) -> Result<Bytes, BodyError> {
        let upload = self.budget.state().uploads.remove(&self.id);
        let upload = upload.ok_or(BodyError::OverBudget)?;
        Ok(Bytes::from_owner(CompleteBody {
            buffer: upload.buffer,
            charged_bytes: upload.charged_bytes,
            budget: self.budget.clone(),
        }))
    }
}

impl Drop for UploadHandle {
    fn drop(&mut self) {
        self.budget.state().remove(self.id);
    }
}

struct CompleteBody {
    buffer: Vec<u8>,
    charged_bytes: usize,
    budget: Arc<BodyBudget>,
}

impl AsRef<[u8]> for CompleteBody {
    fn as_ref(&self) -> &[u8] {
        &self.buffer
    }
}

impl Drop for CompleteBody {
    fn drop(&mut self) {
        self.budget.state().free_bytes += self.charged_bytes;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn budget_of(bytes: usize) -> Arc<BodyBudget> {
        BodyBudget::new(bytes, Duration::MAX)
    }

    fn upload_of(budget: &Arc<BodyBudget>, received_bytes: usize) -> UploadHandle {
        let (upload, _) = budget.start_upload(MAX_BODY_BYTES);
        upload.append(&vec![0; received_bytes]).unwrap();
        upload
    }

    #[test]
    fn a_full_budget_drops_only_the_oldest_upload() {
        let budget = budget_of(100);
        let oldest = upload_of(&budget, 40);
        let middle = upload_of(&budget, 40);
        let newest = upload_of(&budget, 40);
        assert_eq!(oldest.finish(), Err(BodyError::OverBudget));
        assert_eq!(middle.finish().unwrap().len(), 40);
        assert_eq!(newest.finish().unwrap().len(), 40);
    }

    #[test]
    fn an_upload_cannot_displace_a_newer_one() {
        let budget = budget_of(100);
        let older = upload_of(&budget, 10);
        let newer = upload_of(&budget, 80);
        assert_eq!(older.append(&[0; 30]), Err(BodyError::OverBudget));
        assert_eq!(newer.finish().unwrap().len(), 80);
    }

    #[test]
    fn a_complete_body_is_charged_until_it_is_dropped() {
        let budget = budget_of(100);
        let body = upload_of(&budget, 70).finish().unwrap();
        assert_eq!(budget.state().free_bytes, 30);
        drop(body);
        assert_eq!(budget.state().free_bytes, 100);
    }

    #[test]
    fn an_abandoned_upload_returns_its_memory() {
        let budget = budget_of(100);
        drop(upload_of(&budget, 70));
        assert_eq!(budget.state().free_bytes, 100);
    }

    #[test]
    fn a_body_of_unknown_length_is_limited_too() {
        let upload = upload_of(&budget_of(2 * MAX_BODY_BYTES), MAX_BODY_BYTES);
        assert_eq!(upload.append(&[0]), Err(BodyError::TooLarge));
    }
}
