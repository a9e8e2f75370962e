//! Time as whole milliseconds, from a clock that a test can move.

use std::ops::{Add, Sub};
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp, ZonedDateTime};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub const MINUTE: Duration = Duration::from_secs(60);
pub const HOUR: Duration = Duration::from_secs(3_600);
pub const DAY: Duration = Duration::from_secs(86_400);
/// How far ahead of this process's clock a time that was just stored may be, because it came from
/// another machine or from a request that started later.
pub const MAX_CLOCK_SKEW: Duration = MINUTE;

/// Milliseconds since 1970, UTC.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, sqlx::Type, utoipa::ToSchema,
)]
#[sqlx(transparent)]
#[schema(value_type = String, format = DateTime, description = "UTC, with milliseconds.")]
pub struct Time(pub i64);

/// Which end of a day a bare date means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DayBound {
    First,
    Last,
}

impl Time {
    /// A valid date that is later than any job is due.
    pub const NEVER: Self = Self(221_845_392_000_000);

    pub fn from_seconds(seconds: i64) -> Self {
        Self(seconds.saturating_mul(1_000))
    }

    pub fn start_of(date: Date) -> Self {
        let start = date.to_zoned_datetime(TimeZone::UTC);
        start.map_or(Self::NEVER, |start| {
            Self(start.timestamp().as_millisecond())
        })
    }

    /// Parses a date, or an ISO time, which is UTC unless it has an offset.
    pub fn parse(text: &str, end: DayBound) -> Option<Self> {
        if let Ok(time) = text.parse::<Timestamp>() {
            return Some(Self(time.as_millisecond()));
        }
        let civil: jiff::civil::DateTime = text.parse().ok()?;
        // Compute a duration from the epoch: `Timestamp` ends a day before 9999-12-31, a date that
        // people use for "no limit".
        let time = Self(
            civil
                .duration_since(jiff::civil::date(1970, 1, 1).into())
                .as_millis()
                .try_into()
                .ok()?,
        );
        let is_date = !text.contains(['T', 't', ' ']);
        Some(if is_date && end == DayBound::Last {
            Self((time + DAY).0 - 1)
        } else {
            time
        })
    }

    /// Converts to UTC, clamping the time to the range that `jiff` can represent.
    fn zoned(self) -> ZonedDateTime {
        let time = Timestamp::from_millisecond(self.0.clamp(-Self::NEVER.0 / 4, Self::NEVER.0));
        time.unwrap_or_default().to_zoned_datetime(TimeZone::UTC)
    }

    pub fn date(self) -> Date {
        self.zoned().date()
    }

    pub fn start_of_month(self) -> Self {
        Self::start_of(self.date().first_of_month())
    }

    pub fn months_before(self, months: u16) -> Self {
        Self::start_of(self.date().saturating_sub(Span::new().months(months)))
    }

    /// Formats the time as `2026-05-01 17:24 UTC`.
    pub fn format_to_minute(self) -> String {
        self.zoned().strftime("%Y-%m-%d %H:%M UTC").to_string()
    }

    /// True if this time is less than `max_age` before `now`. A time more than [`MAX_CLOCK_SKEW`]
    /// in the future was recorded by a clock that has since been corrected, so it is not recent.
    pub fn is_recent(self, now: Self, max_age: Duration) -> bool {
        now.since(self) < max_age && self.since(now) <= MAX_CLOCK_SKEW
    }

    /// Returns `None` for a stored time that is in the future. It was written while the clock was
    /// ahead, so it does not show how far the work really got.
    pub fn unless_future(self, now: Self) -> Option<Self> {
        (self.since(now) <= MAX_CLOCK_SKEW).then_some(self)
    }

    /// Returns the time since `earlier`, or zero if that is later.
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_millis(self.0.saturating_sub(earlier.0).try_into().unwrap_or(0))
    }
}

fn millis(duration: Duration) -> i64 {
    duration.as_millis().try_into().unwrap_or(i64::MAX)
}

impl Add<Duration> for Time {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(millis(duration)))
    }
}

impl Sub<Duration> for Time {
    type Output = Self;

    fn sub(self, duration: Duration) -> Self {
        Self(self.0.saturating_sub(millis(duration)))
    }
}

/// Formats the time as `2026-05-01T17:24:00.000Z`.
impl std::fmt::Display for Time {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.3}", self.zoned().timestamp())
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// GitHub gives most times as text, and some as seconds.
impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum RawTime {
            Seconds(i64),
            Text(String),
        }
        match RawTime::deserialize(deserializer)? {
            RawTime::Seconds(seconds) => Ok(Self::from_seconds(seconds)),
            RawTime::Text(text) => Self::parse(&text, DayBound::First)
                .ok_or_else(|| serde::de::Error::custom("expected an ISO 8601 time")),
        }
    }
}

/// An IANA time zone, from the system's zone data. Reports use it to tell on which day a time
/// falls.
#[derive(Debug, Clone)]
pub struct Zone(TimeZone);

impl Default for Zone {
    fn default() -> Self {
        Self(TimeZone::UTC)
    }
}

impl Zone {
    /// Looks up a zone by name, ignoring case. UTC is known even if the system has no zone data.
    pub fn named(name: &str) -> Option<Self> {
        if name.eq_ignore_ascii_case("UTC") {
            return Some(Self::default());
        }
        let zone = TimeZone::get(name).ok()?;
        zone.iana_name().is_some().then_some(Self(zone))
    }

    pub fn name(&self) -> &str {
        self.0.iana_name().unwrap_or("UTC")
    }

    pub fn date(&self, time: Time) -> Date {
        self.0.to_datetime(time.zoned().timestamp()).date()
    }

    /// Formats the time as `2026-05-01 19:24 Europe/Berlin`.
    pub fn format_to_minute(&self, time: Time) -> String {
        let local = self.0.to_datetime(time.zoned().timestamp());
        format!("{} {}", local.strftime("%Y-%m-%d %H:%M"), self.name())
    }

    /// The first millisecond of the day, which is not midnight if the clocks skip that.
    pub fn start_of(&self, date: Date) -> Time {
        self.instant(date.into())
    }

    /// The last millisecond of the day.
    pub fn end_of(&self, date: Date) -> Time {
        let next = date.tomorrow().map(|next| self.start_of(next));
        next.map_or(Time::NEVER, |next| Time(next.0 - 1))
    }

    /// Like [`Time::parse`], but a date, or a time without an offset, is in this zone.
    pub fn parse_time(&self, text: &str, end: DayBound) -> Option<Time> {
        if text.parse::<Timestamp>().is_ok() {
            return Time::parse(text, end);
        }
        let civil: DateTime = text.parse().ok()?;
        let is_date = !text.contains(['T', 't', ' ']);
        Some(match end {
            DayBound::Last if is_date => self.end_of(civil.date()),
            _ => self.instant(civil),
        })
    }

    /// Converts a local date and time in this zone, saturating at the ends of the calendar.
    fn instant(&self, civil: DateTime) -> Time {
        match self.0.to_timestamp(civil) {
            Ok(timestamp) => Time(timestamp.as_millisecond()),
            Err(_) if civil.year() < 0 => Time(-Time::NEVER.0),
            Err(_) => Time::NEVER,
        }
    }
}

/// The system time, plus an offset that only tests change.
#[derive(Debug, Clone, Default)]
pub struct Clock(Arc<AtomicI64>);

impl Clock {
    pub fn now(&self) -> Time {
        Time(Timestamp::now().as_millisecond() + self.0.load(Ordering::Relaxed))
    }

    pub fn advance(&self, by: Duration) {
        self.0.fetch_add(millis(by), Ordering::Relaxed);
    }

    /// Moves the clock, forward or back, to this many milliseconds since 1970. It keeps running.
    pub fn set(&self, unix_millis: i64) {
        let offset = unix_millis - Timestamp::now().as_millisecond();
        self.0.store(offset, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_covers_its_whole_day_and_a_time_is_exact() {
        let last = |text| Time::parse(text, DayBound::Last).map(|time| time.to_string());
        assert_eq!(last("2026-05-01").unwrap(), "2026-05-01T23:59:59.999Z");
        assert_eq!(
            last("2026-05-01T10:00:00").unwrap(),
            "2026-05-01T10:00:00.000Z"
        );
        assert_eq!(
            last("2026-05-01T10:00:00.5+02:00").unwrap(),
            "2026-05-01T08:00:00.500Z"
        );
        assert_eq!(last("2026-02-30"), None);
        assert_eq!(last("May"), None);
        assert_eq!(last(""), None);
    }
}
