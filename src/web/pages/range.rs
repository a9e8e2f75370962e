//! The stretch of time that a page covers, and the one before it.

use super::frame::Link;
use super::{PageError, Reader};
use crate::clock::Time;
use crate::store::{Filter, Order};
use crate::web::periods::{Interval, Periods};

const MAX_QUARTERS: u32 = 160;
/// Each choice's name in the address, its label, and its periods. All time has no fixed number.
const CHOICES: [(&str, &str, Interval, Option<u32>); 5] = [
    ("7d", "7 days", Interval::Day, Some(7)),
    ("30d", "30 days", Interval::Day, Some(30)),
    ("12w", "12 weeks", Interval::Week, Some(12)),
    ("12m", "12 months", Interval::Month, Some(12)),
    ("all", "All time", Interval::Quarter, None),
];
const USUAL: usize = 2;

pub struct Range {
    pub name: &'static str,
    pub label: &'static str,
    pub links: Vec<Link>,
    pub periods: Periods,
    /// As many periods, cut off as far into the last as today is into this one.
    pub before: Option<Periods>,
    subject: Filter,
}

impl Range {
    /// The one that was asked for, or else the shortest from twelve weeks up with any of this work.
    pub async fn of(reader: &Reader, subject: Filter) -> Result<Self, PageError> {
        let end = async |order| {
            let found = reader.scope.list(&subject, order, None, 1).await?;
            Ok::<_, PageError>(
                found
                    .first()
                    .and_then(|work| work.merged_at)
                    .unwrap_or(reader.now),
            )
        };
        let (oldest, newest) = (end(Order::Oldest).await?, end(Order::Newest).await?);
        let periods = |at: usize| {
            let (.., interval, count) = CHOICES[at];
            let every = Periods::ending(reader.now, interval, MAX_QUARTERS);
            let needed = every.starts.iter().filter(|start| **start > oldest).count() as u32 + 1;
            Periods::ending(
                reader.now,
                interval,
                count.unwrap_or(needed.clamp(4, MAX_QUARTERS)),
            )
        };
        let named = |name: &str| CHOICES.iter().position(|choice| choice.0 == name);
        let asked = reader
            .params()
            .read("range", "7d, 30d, 12w, 12m or all", named)?;
        let with_work = || (USUAL..CHOICES.len()).find(|&at| periods(at).start() <= newest);
        let chosen = asked.or_else(with_work).unwrap_or(USUAL);
        let link = |(at, (name, label, ..)): (usize, (_, _, _, _))| Link {
            label,
            href: reader
                .params()
                .only(&["sort"])
                .with("range", name)
                .to_string(),
            is_current: at == chosen,
        };
        let ((name, label, _, count), periods) = (CHOICES[chosen], periods(chosen));
        Ok(Self {
            name,
            label,
            links: CHOICES.into_iter().enumerate().map(link).collect(),
            before: count.map(|_| periods.before(reader.now)),
            periods,
            subject,
        })
    }

    pub fn over(&self, periods: &Periods) -> Filter {
        let Filter { from, to, .. } = periods.filter();
        Filter {
            from,
            to,
            ..self.subject.clone()
        }
    }

    pub fn filter(&self) -> Filter {
        self.over(&self.periods)
    }

    pub fn start(&self) -> Time {
        self.periods.start()
    }
}
