//! A load of signed deliveries. It shares the cores with what it measures, so it writes ready bytes.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;

use crate::support::github::sign;

const CONNECTIONS: usize = 32;

/// Each request from its signature on.
pub struct Load(Arc<Vec<String>>);

impl Load {
    pub fn of(bodies: impl Iterator<Item = String>) -> Self {
        let tail = |body: String| {
            format!(
                "x-hub-signature-256: {}\r\ncontent-length: {}\r\n\r\n{body}",
                sign(body.as_bytes()),
                body.len()
            )
        };
        Self(Arc::new(bodies.map(tail).collect()))
    }

    /// How many were acknowledged in this time. Any other answer ends the benchmark.
    pub async fn send(&self, origin: &str, time: Duration) -> usize {
        let (address, end) = (origin.trim_start_matches("http://"), Instant::now() + time);
        let connection = |_| tokio::spawn(keep_sending(address.to_owned(), self.0.clone(), end));
        let counts = futures_util::future::join_all((0..CONNECTIONS).map(connection)).await;
        counts.into_iter().map(Result::unwrap).sum()
    }
}

async fn keep_sending(address: String, tails: Arc<Vec<String>>, end: Instant) -> usize {
    let stream = TcpStream::connect(&address).await.unwrap();
    stream.set_nodelay(true).unwrap();
    let (mut stream, mut sent, mut line) = (BufReader::new(stream), 0, String::new());
    while Instant::now() < end {
        let request = format!(
            "POST /webhooks/github HTTP/1.1\r\nhost: {address}\r\ncontent-type: application/json\r\n\
             x-github-event: pull_request\r\nx-github-delivery: {}\r\n{}",
            uuid::Uuid::from_u128(fastrand::u128(..)),
            tails[fastrand::usize(..tails.len())]
        );
        stream.write_all(request.as_bytes()).await.unwrap();
        line.clear();
        while !line.ends_with("\r\n\r\n") {
            assert!(
                stream.read_line(&mut line).await.unwrap() > 0,
                "the connection was closed"
            );
        }
        assert!(line.starts_with("HTTP/1.1 20"), "{line}");
        match line.to_ascii_lowercase().split_once("content-length: ") {
            Some((_, rest)) => drop(
                stream
                    .read_exact(&mut vec![0; rest.lines().next().unwrap().parse().unwrap()])
                    .await
                    .unwrap(),
            ),
            None => {
                while !line.ends_with("\n0\r\n\r\n") {
                    assert!(
                        stream.read_line(&mut line).await.unwrap() > 0,
                        "the connection was closed"
                    );
                }
            }
        }
        sent += 1;
    }
    sent
}
