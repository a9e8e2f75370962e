//! A load generator for signed deliveries. It shares the cores with the server under test, so it
//! does as little work as possible.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use aws_lc_rs::hmac;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;

use crate::support::github::WEBHOOK_SECRET;

const CONNECTIONS: usize = 32;

/// The placeholder for the pull request's number, which differs in each delivery.
pub const NUMBER: &str = "NUMBER";

/// Holds the body before and after [`NUMBER`], and the HMAC state after the first part.
#[derive(Clone)]
pub struct Load(Arc<(String, String, hmac::Context)>);

impl Load {
    pub fn new(body: &str) -> Self {
        let (before, after) = body.split_once(&format!("\"{NUMBER}\"")).unwrap();
        let mut signature = hmac::Context::with_key(&hmac::Key::new(
            hmac::HMAC_SHA256,
            WEBHOOK_SECRET.as_bytes(),
        ));
        signature.update(before.as_bytes());
        Self(Arc::new((before.to_owned(), after.to_owned(), signature)))
    }

    fn next_request(&self) -> String {
        static SENT: AtomicU64 = AtomicU64::new(1);
        let (before, after, signature) = &*self.0;
        let end = format!("{}{after}", SENT.fetch_add(1, Ordering::Relaxed));
        let mut signature = signature.clone();
        signature.update(end.as_bytes());
        format!(
            "POST /webhooks/github HTTP/1.1\r\nhost: localhost\r\ncontent-type: application/json\r\nx-github-event: pull_request\r\n\
             x-github-delivery: {}\r\nx-hub-signature-256: sha256={}\r\ncontent-length: {}\r\n\r\n{before}{end}",
            uuid::Uuid::from_u128(fastrand::u128(..)),
            hex::encode(signature.sign()),
            before.len() + end.len(),
        )
    }

    /// Returns how many deliveries were acknowledged in this time. Panics on any other response.
    pub async fn send(&self, origin: &str, time: Duration) -> usize {
        let address = origin.trim_start_matches("http://");
        let end = Instant::now() + time;
        let connection = |_| tokio::spawn(keep_sending(address.to_owned(), self.clone(), end));
        let counts = futures_util::future::join_all((0..CONNECTIONS).map(connection)).await;
        counts.into_iter().map(Result::unwrap).sum()
    }
}

async fn keep_sending(address: String, load: Load, end: Instant) -> usize {
    let stream = TcpStream::connect(&address).await.unwrap();
    stream.set_nodelay(true).unwrap();
    let mut stream = BufReader::new(stream);
    let mut sent = 0;
    let mut line = String::new();
    while Instant::now() < end {
        stream
            .write_all(load.next_request().as_bytes())
            .await
            .unwrap();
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
