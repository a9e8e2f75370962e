//! Every figure that the pages, the API, the CSV and the terminal show, each calculated once.
//!
//! A report is a function of a [`Scope`](crate::store::Scope), which limits what the caller may
//! see, and a [`Selection`], which is what the caller asked for. It returns data, and does no
//! formatting. A new filter is a field of [`Selection`], and then applies to every report.
//!
//! A selection is first resolved to a [`View`]: ids instead of names, a date range with its
//! periods, the range to compare with, and what the data covers. One scan of the matching changes
//! then feeds every total that the report needs.

pub mod ai;
mod breakdown;
pub mod changes;
mod comparison;
pub mod contributors;
pub mod coverage;
pub mod dashboard;
pub mod directory;
mod groups;
pub mod leaderboards;
pub mod options;
mod paging;
mod periods;
mod range;
pub mod report;
mod selection;
pub mod standing;
pub mod tables;
pub mod totals;
pub mod trends;
pub mod trial;
mod view;

pub use comparison::{ComparisonSummary, Delta};
pub use groups::{Group, GroupBy, GroupKey};
pub use paging::{PageRequest, Paged};
pub use periods::{Interval, Periods};
pub use range::{DateRange, RangePreset};
pub use selection::{CompareWith, NO_TEAM, NameMatching, Selection, TimeSelection, Unmatched};
pub use totals::{ScoreSums, Totals};
pub use view::View;

/// Scans look up several small keys for each change, where the default hasher would dominate.
type FastMap<K, V> = std::collections::HashMap<K, V, foldhash::fast::RandomState>;
type FastSet<T> = std::collections::HashSet<T, foldhash::fast::RandomState>;
