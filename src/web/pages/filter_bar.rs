//! The filter bar that every report page has. It is one form, and its menus are `<details>`, so it
//! works without scripts. With scripts, its pickers search as you type.

use askama::Template;
use axum::Json;
use axum::response::IntoResponse;
use jiff::ToSpan;
use strum::IntoEnumIterator;

use super::figures::group_label;
use super::report_request::filter_param;
use super::{OrgRequest, PageResult, ReportRequest, dates};
use crate::clock::Zone;
use crate::model::{AiInvolvement, WorkKind};
use crate::reports::options::{self, MAX_OPTIONS};
use crate::reports::{
    CompareWith, DateRange, GroupBy, GroupKey, Interval, NO_TEAM, RangePreset, TimeSelection, View,
};
use crate::scoring::effort::Tier;
use crate::text::pluralize;
use crate::web::params::{InvalidParam, Params};
use crate::web::selection::{COMPARE_PARAMS, DATE_PARAMS, FILTER_PARAMS};

const QUARTERS_OFFERED: i32 = 6;
const YEARS_OFFERED: i16 = 2;
/// Page-specific parameters, which are kept when the selection changes.
const PAGE_PARAMS: [&str; 3] = ["sort", "order", "q"];
/// The grouping of each picker, with its label and its singular noun.
const PICKERS: [(GroupBy, &str, &str); 3] = [
    (GroupBy::Team, "Teams", "team"),
    (GroupBy::Repository, "Repositories", "repository"),
    (GroupBy::Contributor, "People", "person"),
];

#[derive(Template)]
#[template(path = "parts/filter_bar.html")]
pub struct FilterBar {
    /// The parameters as submitted, so that an invalid value can be fixed.
    params: Params,
    /// The parameters that have no field of their own.
    hidden: Params,
    period_label: String,
    presets: Vec<Choice>,
    calendar_periods: Vec<Choice>,
    /// `None` on a page without a comparison.
    compare_label: Option<String>,
    comparisons: Vec<Choice>,
    calendar_comparisons: Vec<Choice>,
    /// The searchable menus of teams, repositories and people.
    pickers: Vec<Picker>,
    /// The endpoint that the pickers search.
    options_path: String,
    /// The fixed lists of kinds, AI involvement and tiers in the "More" menu.
    checklists: Vec<Picker>,
    default_zone: String,
    /// One link for each active filter, which removes it.
    chips: Vec<Choice>,
    clear_href: String,
}

/// A link that changes the selection.
struct Choice {
    label: String,
    href: String,
    is_current: bool,
}

/// A list of checkboxes for one filter parameter.
struct Picker {
    param: &'static str,
    label: &'static str,
    /// The noun in the placeholder "Find a …". It is empty for a checklist.
    noun: &'static str,
    options: Vec<Checkbox>,
}

struct Checkbox {
    value: String,
    label: String,
    is_checked: bool,
}

impl Picker {
    /// Builds a picker that lists the chosen values first, followed by the other offered ones.
    fn new<'a>(
        (group_by, label, noun): (GroupBy, &'static str, &'static str),
        params: &Params,
        offered: impl Iterator<Item = &'a str>,
    ) -> Self {
        let param = filter_param(group_by);
        let chosen = chosen_names(params, param);
        let others = offered
            .filter(|name| !chosen.iter().any(|other| other.eq_ignore_ascii_case(name)))
            .take(MAX_OPTIONS);
        let checkbox = |name: &str, is_checked| Checkbox {
            value: name.to_owned(),
            label: name.to_owned(),
            is_checked,
        };
        let checked = chosen.iter().map(|name| checkbox(name, true));
        Self {
            param,
            label,
            noun,
            options: checked
                .chain(others.map(|name| checkbox(name, false)))
                .collect(),
        }
    }

    fn from_values(
        group_by: GroupBy,
        label: &'static str,
        params: &Params,
        values: impl Iterator<Item = (GroupKey, String)>,
    ) -> Self {
        let param = filter_param(group_by);
        let chosen = chosen_names(params, param);
        let checkbox = |(key, value): (GroupKey, String)| Checkbox {
            label: group_label(key).unwrap_or(&value).to_owned(),
            is_checked: chosen
                .iter()
                .any(|other| other.eq_ignore_ascii_case(&value)),
            value,
        };
        Self {
            param,
            label,
            noun: "",
            options: values.map(checkbox).collect(),
        }
    }

    fn checked_count(&self) -> usize {
        self.options
            .iter()
            .filter(|option| option.is_checked)
            .count()
    }
}

fn chosen_names(params: &Params, param: &'static str) -> Vec<String> {
    params.names(param).ok().flatten().unwrap_or_default()
}

/// Returns a link to the current page with these parameters. With none it returns `?`, because
/// an empty `href` would keep the current query.
fn href(params: &Params) -> String {
    match params.to_string() {
        query if query.is_empty() => "?".to_owned(),
        query => query,
    }
}

fn preset_label(preset: RangePreset, prefix: &str) -> String {
    let length = match preset {
        RangePreset::SevenDays => "7 days",
        RangePreset::ThirtyDays => "30 days",
        RangePreset::TwelveWeeks => "12 weeks",
        RangePreset::TwelveMonths => "12 months",
        RangePreset::AllTime => return "All time".to_owned(),
    };
    format!("{prefix} {length}")
}

impl FilterBar {
    pub fn new(request: &ReportRequest, view: &View) -> Self {
        let mut bar = Self::build(request, Some(view), request.subject_param);
        let zone = &view.zone;
        let chosen_preset = bar.presets.iter().find(|preset| preset.is_current);
        bar.period_label = match (view.fitted, chosen_preset, view.bounds()) {
            (Some(preset), ..) => preset_label(preset, "Latest"),
            (_, Some(preset), _) => preset.label.clone(),
            (.., (None, Some(to))) => format!("Until {}", dates::day(zone.date(to))),
            (.., (Some(from), None)) => match request.selection.time {
                TimeSelection::LastDays(days) => format!("Last {}", pluralize(days, "day")),
                _ => format!("Since {}", dates::day(zone.date(from))),
            },
            _ => dates::range_name(view.range, zone),
        };
        bar.compare_label = Some(match request.selection.compare {
            CompareWith::Range(range) => format!("vs {}", dates::range_name(range, zone)),
            _ if view.compared_range().is_none() => "No comparison".to_owned(),
            CompareWith::PreviousYear => "vs a year earlier".to_owned(),
            _ => "vs previous period".to_owned(),
        });
        bar
    }

    pub fn for_invalid_selection(request: &OrgRequest) -> Self {
        Self::build(request, None, None)
    }

    /// Hides the comparison menu. Its parameters are kept for the next page that has one.
    pub fn without_comparison(mut self) -> Self {
        self.compare_label = None;
        let dates = self.params.only(&["compare_after", "compare_before"]);
        self.hidden.0.extend(dates.0);
        self
    }

    fn build(request: &OrgRequest, view: Option<&View>, subject_param: Option<&str>) -> Self {
        let mut params = request.params().only_selection();
        params.0.extend(request.params().only(&PAGE_PARAMS).0);
        params.0.retain(|(_, value)| !value.is_empty());
        let choose = |replaced: &[&str], name: &str, value: &str, label: String| {
            let chosen = params.only(replaced).0;
            Choice {
                label,
                href: href(&params.without(replaced).with(name, value)),
                is_current: match &chosen[..] {
                    [] => value.is_empty(),
                    [(key, chosen)] => key == name && chosen.eq_ignore_ascii_case(value),
                    _ => false,
                },
            }
        };
        let period = |value: &str, label| choose(&DATE_PARAMS, "range", value, label);
        let compare =
            |value: &str, label: &str| choose(&COMPARE_PARAMS, "compare", value, label.to_owned());
        let presets = RangePreset::iter()
            .map(|preset| period(&preset.to_string(), preset_label(preset, "Last")));
        let calendar = view.map(calendar_periods).unwrap_or_default();

        let teams: Vec<&str> = view.map_or_else(Vec::new, |view| {
            let names = view.teams.iter().map(|team| &*team.name);
            names.chain([NO_TEAM]).collect()
        });
        let repos = view.map_or(&[][..], |view| view.coverage.repositories());
        let mut pickers = vec![
            Picker::new(PICKERS[0], &params, teams.iter().copied()),
            Picker::new(PICKERS[1], &params, repos.iter().map(|repo| &*repo.name)),
            Picker::new(PICKERS[2], &params, std::iter::empty()),
        ];
        let has_teams = view.is_some_and(|view| !view.teams.is_empty());
        pickers.retain(|picker| {
            Some(picker.param) != subject_param
                && (picker.param != "authors" || request.scope().shows_everyone())
                && (picker.param != "teams" || has_teams || picker.checked_count() > 0)
        });
        let checklists = checklists(&params);
        let hidden_names = [
            &["range", "days", "compare"],
            &PAGE_PARAMS[..],
            subject_param.as_slice(),
        ];
        Self {
            hidden: params.only(&hidden_names.concat()),
            period_label: "Period".to_owned(),
            presets: std::iter::once(period("", "Latest data".to_owned()))
                .chain(presets)
                .collect(),
            calendar_periods: (calendar.iter())
                .map(|(value, label)| period(value, label.clone()))
                .collect(),
            calendar_comparisons: (calendar.iter())
                .map(|(value, label)| compare(value, label))
                .collect(),
            compare_label: Some("Compare".to_owned()),
            comparisons: vec![
                compare("", "The previous period"),
                compare("year", "A year earlier"),
                compare("none", "Nothing"),
            ],
            options_path: request.path("/options"),
            default_zone: request.current.settings().time_zone.clone(),
            chips: chips(&params, pickers.iter().chain(&checklists)),
            clear_href: href(&params.without(&FILTER_PARAMS).without(&["bots"])),
            pickers,
            checklists,
            params,
        }
    }

    /// Returns the input type for a date parameter. A `date` input would silently drop a time or
    /// an invalid date, so those get a `text` input.
    fn date_input_type(&self, name: &str) -> &'static str {
        match self.params.get(name) {
            Some(text) if text.len() != 10 || text.parse::<jiff::civil::Date>().is_err() => "text",
            _ => "date",
        }
    }

    /// The number of active filters in the "More" menu.
    fn more_menu_count(&self) -> usize {
        let fields = ["min_score", "max_score", "bots", "tz", "interval"];
        let active = fields.iter().filter(|name| self.params.get(name).is_some());
        active.count()
            + self
                .checklists
                .iter()
                .map(Picker::checked_count)
                .sum::<usize>()
    }

    fn intervals(&self) -> Vec<String> {
        Interval::iter()
            .map(|interval| interval.to_string())
            .collect()
    }
}

/// The latest quarters and years that have data, each as its value and its label.
fn calendar_periods(view: &View) -> Vec<(String, String)> {
    let zone: &Zone = &view.zone;
    let Some(data) = view.coverage.range() else {
        return Vec::new();
    };
    let last = zone.date(data.to).first_of_month();
    let quarters = (0..QUARTERS_OFFERED)
        .map(|ago| Interval::Quarter.label(last.saturating_sub((3 * ago).months())));
    let years = (0..YEARS_OFFERED).map(|ago| (last.year() - ago).to_string());
    let with_label = |name: String| {
        let range = DateRange::parse_calendar_period(&name, zone)?;
        range.intersection(data)?;
        Some((name, dates::range_name(range, zone)))
    };
    quarters.chain(years).filter_map(with_label).collect()
}

fn checklists(params: &Params) -> Vec<Picker> {
    let kinds = WorkKind::iter().map(|kind| (GroupKey::Kind(kind), kind.to_string()));
    let ai = AiInvolvement::iter().map(|ai| (GroupKey::Ai(ai), ai.to_string()));
    let tiers = Tier::graded().map(|tier| (GroupKey::Tier(tier), tier.name()));
    vec![
        Picker::from_values(GroupBy::Kind, "Kind", params, kinds),
        Picker::from_values(GroupBy::Ai, "Declared AI", params, ai),
        Picker::from_values(GroupBy::Tier, "Tier", params, tiers),
    ]
}

/// Returns one link for each active filter, which removes it.
fn chips<'a>(params: &Params, pickers: impl Iterator<Item = &'a Picker>) -> Vec<Choice> {
    let mut chips = Vec::new();
    let mut add = |label, remaining: Params| {
        chips.push(Choice {
            label,
            href: href(&remaining),
            is_current: false,
        });
    };
    for picker in pickers {
        let checked = || picker.options.iter().filter(|option| option.is_checked);
        // Each link repeats the other values, so a long list is removed as a whole.
        if picker.checked_count() > MAX_OPTIONS {
            let label = format!("{}: {}", picker.label, picker.checked_count());
            add(label, params.without(&[picker.param]));
            continue;
        }
        for option in checked() {
            let others = checked().filter(|other| other.value != option.value);
            let others: Vec<&str> = others.map(|other| &*other.value).collect();
            add(
                option.label.clone(),
                params.with(picker.param, &others.join(",")),
            );
        }
    }
    for (name, prefix) in [
        ("min_score", "Score at least"),
        ("max_score", "Score at most"),
        ("search", "Matches"),
    ] {
        if let Some(value) = params.get(name) {
            add(format!("{prefix} {value}"), params.without(&[name]));
        }
    }
    if params
        .get("bots")
        .is_some_and(|value| value.eq_ignore_ascii_case("true"))
    {
        add("With bots".to_owned(), params.without(&["bots"]));
    }
    chips
}

/// The options of one picker that match what was typed into it, as JSON.
pub async fn list_options(request: OrgRequest) -> PageResult {
    let params = request.params();
    let mut pickers = PICKERS.iter().map(|picker| picker.0);
    let group_by = pickers.find(|group_by| filter_param(*group_by) == params.raw("for"));
    let group_by = group_by.ok_or(InvalidParam {
        name: "for",
        expected: "teams, repos or authors",
    })?;
    let found = options::search(request.scope(), group_by, params.raw("q").trim()).await?;
    Ok(Json(found).into_response())
}
