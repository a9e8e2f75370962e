//! Helpers for outgoing HTTP requests.

use std::error::Error;
use std::time::Duration;

use http::HeaderMap;
use url::{Host, Url};

use crate::clock::{DAY, Time};

pub const USER_AGENT: &str = concat!("tonnage/", env!("CARGO_PKG_VERSION"));
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// Builds a client that does not follow redirects, because one could send an API key to another
/// host.
pub fn client(base: &Url, read_timeout: Duration) -> Result<reqwest::Client, String> {
    let mut builder = reqwest::Client::builder()
        .user_agent(USER_AGENT)
        .redirect(reqwest::redirect::Policy::none())
        .connect_timeout(CONNECT_TIMEOUT)
        .read_timeout(read_timeout);
    if is_loopback(base) {
        builder = builder.no_proxy();
    }
    if base.scheme() == "http" {
        builder = builder.tls_certs_only([]);
    }
    builder.build().map_err(|error| {
        format!(
            "failed to set up HTTPS: {}; install the system's CA certificates",
            root_cause(&error)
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

/// True for HTTP and HTTPS URLs, the only ones that are safe to render as links.
pub fn is_web_address(address: &str) -> bool {
    address.starts_with("https://") || address.starts_with("http://")
}

/// Appends percent-encoded segments to the URL's path, and keeps its query.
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

/// Parses `retry-after-ms`, or `retry-after` as seconds or a date. The result is capped at a day.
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

/// Returns the innermost cause of a transport error, because the outer ones are generic.
pub fn root_cause(error: &(dyn Error + 'static)) -> String {
    let innermost = std::iter::successors(Some(error), |&error| error.source()).last();
    let text = innermost.unwrap_or(error).to_string();
    text.lines().next().unwrap_or_default().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wait_ms(name: &str, value: &str) -> Option<u128> {
        let headers = HeaderMap::from_iter([(name.parse().unwrap(), value.parse().unwrap())]);
        retry_after(&headers, Time(0)).map(|wait| wait.as_millis())
    }

    #[test]
    fn retry_after_is_parsed_as_seconds_milliseconds_or_a_date() {
        assert_eq!(wait_ms("retry-after", "3"), Some(3_000));
        assert_eq!(wait_ms("retry-after-ms", "250"), Some(250));
        assert_eq!(
            wait_ms("retry-after", "Thu, 01 Jan 1970 00:01:00 GMT"),
            Some(60_000)
        );
    }

    #[test]
    fn retry_after_is_capped_at_a_day() {
        assert_eq!(wait_ms("retry-after", "1e9"), Some(86_400_000));
    }

    #[test]
    fn an_invalid_retry_after_is_ignored() {
        for value in ["-1", "NaN", "soon"] {
            assert_eq!(wait_ms("retry-after", value), None, "{value}");
        }
    }
}
