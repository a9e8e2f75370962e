//! Whether the guides are about this repository.

use std::collections::{BTreeMap, HashSet};

use super::check::{Applies, Category::Grounding, Definition, Outcome};
use super::points;
use super::references::Mention;
use super::setup::Setup;
use crate::agents::is_configuration;
use crate::agents::target::is_within;
use crate::scoring::text::count;

pub const CHECKS: &[Definition] = &[
    Definition {
        id: "project_grounding",
        name: "The project's main places are explained",
        category: Grounding,
        applies: Applies::Always,
        judge: grounding,
        remedy: (
            "add_references",
            "Say in a line each what the largest places are for.",
        ),
    },
    Definition {
        id: "reference_density",
        name: "Advice points at real things",
        category: Grounding,
        applies: Applies::Always,
        judge: density,
        remedy: (
            "add_inline_refs",
            "Put the path or the command beside the advice that is about it.",
        ),
    },
];

/// The folders at the top two levels, the largest first. A project with none has its files.
fn places<'a>(setup: &'a Setup<'_>) -> Vec<&'a str> {
    let own = || {
        setup
            .view
            .all()
            .filter(|path| !path.starts_with('.') && !is_configuration(path))
    };
    let mut sizes = BTreeMap::<&str, usize>::new();
    for folder in own().flat_map(|path| path.match_indices('/').take(2).map(|(at, _)| &path[..at]))
    {
        *sizes.entry(folder).or_default() += 1;
    }
    let mut places = Vec::from_iter(sizes.keys().copied());
    places.sort_by_key(|place| (place.contains('/'), std::cmp::Reverse(sizes[place])));
    if places.is_empty() {
        own().collect()
    } else {
        places
    }
}

fn grounding(setup: &Setup<'_>) -> Outcome {
    let is_told =
        |path: &&Mention| path.is_real() && path.is_explained && !is_configuration(&path.text);
    // A line that lists many paths explains none of them.
    let mut per_line = BTreeMap::<(&str, usize), usize>::new();
    let named = Vec::from_iter(setup.paths.iter().chain(&setup.sources).filter(is_told));
    for path in &named {
        let on_line = per_line.entry((&path.file, path.line)).or_default();
        *on_line = (*on_line + 1).min(points::MOST_PLACES_ON_A_LINE);
    }
    let (places, explained) = (places(setup), per_line.values().sum::<usize>());
    let expected = places.len().clamp(1, points::MOST_PLACES_EXPECTED);
    let unnamed = places
        .iter()
        .filter(|place| !named.iter().any(|path| is_within(&path.text, place)));
    let enough = (expected * points::NAMED_PERCENT.goal()).div_ceil(100);
    let detail = format!(
        "The guides explain {}, and {enough} would do for this project. Not mentioned",
        count(explained, "path")
    );
    let outcome = match explained >= enough {
        true => Outcome::on(
            points::NAMED_PERCENT,
            100,
            format!("The guides explain {}.", count(explained, "path")),
        ),
        false => Outcome::on(points::NAMED_PERCENT, 100 * explained / expected, detail),
    };
    outcome
        .about(
            unnamed
                .take(points::MOST_PLACES_EXPECTED)
                .map(|place| place.to_string())
                .collect(),
        )
        .given_substance(setup)
}

fn density(setup: &Setup<'_>) -> Outcome {
    let real = setup
        .paths
        .iter()
        .chain(&setup.commands)
        .filter(|mention| mention.is_real());
    let references = HashSet::<&str>::from_iter(real.map(|mention| &*mention.text)).len();
    let density = (100 * references)
        .checked_div(setup.lines().count())
        .unwrap_or(0);
    let ladder = points::REFERENCES_PER_HUNDRED_LINES;
    let detail = format!(
        "There are {density} real paths and commands to a hundred lines; {} earn every point.",
        ladder.goal()
    );
    Outcome::on(ladder, density, detail).given_substance(setup)
}
