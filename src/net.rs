//! What every outgoing HTTP call shares.

use std::error::Error;
use std::time::Duration;

use http::HeaderMap;
use url::{Host, Url};

use crate::clock::{DAY, Time};

pub const USER_AGENT: &str = concat!("tonnage/", env!("CARGO_PKG_VERSION"));
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// A client that follows no redirect, since a redirect could carry a key to another host. It gives
/// up on a server that is silent for `idle`.
pub fn client(base: &Url, idle: Duration) -> Result<reqwest::Client, String> {
    let mut builder = reqwest::Client::builder()
        .user_agent(USER_AGENT)
        .redirect(reqwest::redirect::Policy::none())
        .connect_timeout(CONNECT_TIMEOUT)
        .read_timeout(idle);
    if is_loopback(base) {
        builder = builder.no_proxy();
    }
    if base.scheme() == "http" {
        builder = builder.tls_certs_only([]);
    }
    builder.build().map_err(|error| {
        format!(
            "HTTPS cannot be set up: {}; install the system's CA certificates",
            causes(&error)
        )
    })
}

pub fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback() || address.is_unspecified(),
        Some(Host::Ipv6(address)) => address.is_loopback() || address.is_unspecified(),
        None => false,
    }
}

/// Whether a link to it is safe to show: no other scheme may become one.
pub fn is_web_address(address: &str) -> bool {
    address.starts_with("https://") || address.starts_with("http://")
}

/// The base with these segments after its own, each one escaped. Its query stays.
pub fn join<'a>(base: &Url, segments: impl IntoIterator<Item = &'a str>) -> Url {
    let mut url = base.clone();
    if let Ok(mut path) = url.path_segments_mut() {
        path.pop_if_empty().extend(segments);
    }
    url
}

pub fn header<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok().map(str::trim)
}

/// `retry-after-ms`, or `retry-after` as seconds or as a date. A day at most.
pub fn retry_after(headers: &HeaderMap, now: Time) -> Option<Duration> {
    let seconds = |name, unit: f64| {
        let number: f64 = header(headers, name)?.parse().ok()?;
        Duration::try_from_secs_f64(number / unit).ok()
    };
    let date = || {
        let date = jiff::fmt::rfc2822::parse(header(headers, "retry-after")?).ok()?;
        Some(Time(date.timestamp().as_millisecond()).since(now))
    };
    let wait = seconds("retry-after-ms", 1e3)
        .or(seconds("retry-after", 1.0))
        .or_else(date);
    wait.map(|wait| wait.min(DAY))
}

/// The innermost cause of a transport error, which is the one that says what happened.
pub fn causes(error: &(dyn Error + 'static)) -> String {
    let innermost = std::iter::successors(Some(error), |&error| error.source()).last();
    let text = innermost.unwrap_or(error).to_string();
    text.lines().next().unwrap_or_default().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_read_in_each_form_and_nonsense_is_not() {
        let wait = |name: &'static str, value: &str| {
            let headers = HeaderMap::from_iter([(name.parse().unwrap(), value.parse().unwrap())]);
            retry_after(&headers, Time(0)).map(|wait| wait.as_millis())
        };
        assert_eq!(wait("retry-after", "3"), Some(3_000));
        assert_eq!(wait("retry-after-ms", "250"), Some(250));
        assert_eq!(
            wait("retry-after", "Thu, 01 Jan 1970 00:01:00 GMT"),
            Some(60_000)
        );
        assert_eq!(wait("retry-after", "1e9"), Some(86_400_000));
        assert_eq!(
            ["-1", "NaN", "soon"].map(|value| wait("retry-after", value)),
            [None; 3]
        );
    }
}
