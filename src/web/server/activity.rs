//! Tracks whether a connection is waiting for its client, and since when.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll};
use std::time::Instant;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WaitingFor {
    Headers,
    Body,
    /// The socket's send buffer is full.
    ResponseRead,
    NextRequest,
    /// The last response was sent, and the client has not closed its side yet.
    Close,
}

#[derive(Debug, Clone, Copy)]
pub struct Wait {
    pub reason: WaitingFor,
    pub since: Instant,
}

impl Wait {
    fn starting_now(reason: WaitingFor) -> Self {
        Self {
            reason,
            since: Instant::now(),
        }
    }
}

/// One connection's current wait, which its task updates and the accept loop reads.
pub struct Activity(Mutex<State>);

struct State {
    /// `None` while the server is working on a request.
    read: Option<Wait>,
    /// `None` unless the last write would have blocked.
    write: Option<Wait>,
}

impl Activity {
    pub fn new() -> Self {
        Self(Mutex::new(State {
            read: Some(Wait::starting_now(WaitingFor::Headers)),
            write: None,
        }))
    }

    /// Returns what the connection is waiting for, or `None` while the server handles a request.
    pub fn current_wait(&self) -> Option<Wait> {
        let state = self.state();
        state.write.or(state.read)
    }

    pub fn start_waiting(&self, reason: WaitingFor) {
        self.state().read = Some(Wait::starting_now(reason));
    }

    pub fn stop_waiting(&self) {
        self.state().read = None;
    }

    /// Only the first byte of a request starts the header timeout. Later bytes do not extend it.
    fn record_read(&self) {
        if let Some(wait) = &mut self.state().read
            && wait.reason == WaitingFor::NextRequest
        {
            *wait = Wait::starting_now(WaitingFor::Headers);
        }
    }

    fn record_write<T>(&self, result: &Poll<T>) {
        let mut state = self.state();
        if result.is_pending() {
            state
                .write
                .get_or_insert_with(|| Wait::starting_now(WaitingFor::ResponseRead));
        } else if state.write.take().is_some()
            && let Some(wait) = &mut state.read
            && wait.reason == WaitingFor::NextRequest
        {
            // The connection is not idle while the end of a response is still being sent.
            wait.since = Instant::now();
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A socket that reports its reads and writes to an [`Activity`].
pub struct TrackedStream<'a> {
    pub stream: &'a mut TcpStream,
    pub activity: &'a Activity,
}

impl AsyncRead for TrackedStream<'_> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let result = Pin::new(&mut *self.stream).poll_read(context, buffer);
        if result.is_ready() {
            self.activity.record_read();
        }
        result
    }
}

impl AsyncWrite for TrackedStream<'_> {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let result = Pin::new(&mut *self.stream).poll_write_vectored(context, slices);
        self.activity.record_write(&result);
        result
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut *self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut *self.stream).poll_shutdown(context)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_byte_of_a_later_request_starts_the_header_timeout() {
        let activity = Activity::new();
        activity.start_waiting(WaitingFor::NextRequest);
        activity.record_read();
        assert_eq!(activity.current_wait().unwrap().reason, WaitingFor::Headers);
    }

    #[test]
    fn trickled_header_bytes_do_not_extend_the_timeout() {
        let activity = Activity::new();
        let started = activity.current_wait().unwrap().since;
        activity.record_read();
        assert_eq!(activity.current_wait().unwrap().since, started);
    }
}
