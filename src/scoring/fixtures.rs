//! Changes for tests, built from whole files.

use proptest::test_runner::{Config, RngSeed};

use super::change::{Change, FileChange, FileStatus, Patch};
use super::lines::Discount;
use super::settings::Rules;
use super::{Measured, Score, diff, estimate, measure, reads};

/// A proptest configuration with a fixed seed, so that runs are reproducible.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x70_22_a6_e0),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Repeats the template, replacing each `#` with the line's number. `## ` stays a heading.
pub fn numbered(template: &str, times: usize) -> String {
    let template = template.replace("## ", "\0");
    let line = |n: usize| template.replace('#', &n.to_string()).replace('\0', "## ") + "\n";
    (0..times).map(line).collect()
}

pub fn edited(path: &str, before: &str, after: &str) -> FileChange {
    let hunks = diff::between(before.as_bytes(), after.as_bytes()).expect("two texts");
    FileChange {
        content: Some(after.to_owned()),
        ..FileChange::new(path.to_owned(), FileStatus::Modified, Patch::Text(hunks))
    }
}

pub fn added(path: &str, text: &str) -> FileChange {
    FileChange {
        status: FileStatus::Added,
        ..edited(path, "", text)
    }
}

pub fn removed(path: &str, text: &str) -> FileChange {
    FileChange {
        status: FileStatus::Removed,
        content: None,
        ..edited(path, text, "")
    }
}

pub fn change(files: impl IntoIterator<Item = FileChange>) -> Change {
    Change {
        files: files.into_iter().collect(),
        ..Change::default()
    }
}

pub fn rules(toml: &str) -> Rules {
    Rules::from_toml(toml.as_bytes()).expect("valid settings")
}

pub fn measured(files: impl IntoIterator<Item = FileChange>) -> Measured {
    measure(change(files), &Rules::default())
}

pub fn estimated(files: impl IntoIterator<Item = FileChange>) -> Score {
    estimate::score(&measured(files))
}

pub fn renamed(from: &str, to: &str, before: &str, after: &str) -> FileChange {
    FileChange {
        status: FileStatus::Renamed,
        previous_path: Some(from.to_owned()),
        ..edited(to, before, after)
    }
}

/// Varied Go code with eight lines for each function, of which two use `type_name`.
pub fn functions(seed: u64, count: usize, type_name: &str) -> String {
    const NAMES: [&str; 8] = [
        "rate", "zone", "stock", "fee", "slot", "load", "span", "bin",
    ];
    let mut random = fastrand::Rng::with_seed(seed);
    let mut expression = || {
        let mut text = format!("{}", random.u32(..9_999));
        for _ in 0..random.usize(1..4) {
            let name = NAMES[random.usize(..NAMES.len())];
            let operand = ["#.size", "len(#)", "table[#]", "round(#, 2)"][random.usize(..4)];
            let operator = ["+", "-", "*", "/"][random.usize(..4)];
            text += &format!(" {operator} {}", operand.replace('#', name));
        }
        text
    };
    let function = |n| {
        let [a, b, c, d] = [(); 4].map(|()| expression());
        format!(
            "func Step{seed}n{n}(item *{type_name}) (int, error) {{\n\
             \tfor i := 0; i < {a}; i++ {{\n\
             \t\tif {b} > i {{\n\
             \t\t\treturn 0, invalid{type_name}({c})\n\
             \t\t}}\n\
             \t}}\n\
             \treturn {d}, nil\n\
             }}\n"
        )
    };
    (0..count).map(function).collect()
}

/// A notebook as Jupyter saves it, with one code cell for each source and a Markdown cell.
pub fn notebook(sources: &[&str], run: usize, output_lines: usize) -> String {
    let cell = |source: &&str| {
        let output = (0..output_lines).map(|n| format!("loss {}\n", n * 31 + run));
        serde_json::json!({
            "cell_type": "code",
            "execution_count": run,
            "outputs": [{"output_type": "stream", "text": output.collect::<Vec<_>>()}],
            "source": source.split_inclusive('\n').collect::<Vec<_>>(),
        })
    };
    let notes = serde_json::json!({"cell_type": "markdown", "source": [format!("Run {run}")]});
    let cells: Vec<_> = sources.iter().map(cell).chain([notes]).collect();
    let json = format!("{:#}\n", serde_json::json!({"cells": cells, "nbformat": 4}));
    let with_one_space = |line: &str| {
        let indent = line.len() - line.trim_start().len();
        format!("{}\n", &line[indent / 2..])
    };
    json.lines().map(with_one_space).collect()
}

/// Keeps only the contents that the read plan asks for, and returns the number of reads.
pub fn follow_read_plan(change: &mut Change, rules: &Rules) -> usize {
    let contents: Vec<Option<String>> = change.files.iter_mut().map(|f| f.content.take()).collect();
    let mut plan = reads::ReadPlan::new(change, rules);
    let mut count = 0;
    while let Some(index) = plan.next(change) {
        let content = contents[index].as_deref().unwrap_or_default();
        reads::set_content(&mut change.files[index], content.as_bytes());
        count += 1;
    }
    count
}

/// The number of lines with this discount, over all files.
pub fn discounted(measured: &Measured, discount: Discount) -> u32 {
    let files = measured.files.iter();
    files
        .filter_map(|file| file.counts.discounts.get(&discount))
        .sum()
}
