//! The commands that a guide gives, checked against the repository's manifests where that can be done.

use serde_json::Value;

use super::document::{Document, Role, is_filler};
use super::references::{Mention, Resolver, Verdict, is_hypothetical};
use super::view::View;
use crate::scoring::text::Words;

/// Each tool with the manifests of which it needs one.
const NEEDS: [(Words, Words); 7] = [
    (Words("npm pnpm yarn"), Words("package.json")),
    (Words("cargo"), Words("Cargo.toml")),
    (Words("go"), Words("go.mod")),
    (
        Words("make"),
        Words("Makefile makefile GNUmakefile CMakeLists.txt configure.ac Makefile.in"),
    ),
    (Words("just"), Words("justfile Justfile .justfile")),
    (Words("mvn"), Words("pom.xml")),
    (Words("mix"), Words("mix.exs")),
];
const OTHER_TOOLS: Words = Words(
    "npx bun bunx deno node tsc vitest jest eslint prettier turbo nx python python3 pip uv uvx poetry pytest tox nox ruff mypy \
     hatch rustup gofmt golangci-lint gradle sbt dotnet bundle rake rails rspec composer php phpunit swift xcodebuild flutter \
     dart cmake ctest ninja meson bazel zig docker docker-compose kubectl helm terraform nix task mise git gh pre-commit",
);
/// These can be run alone.
const WHOLE: Words =
    Words("make just pytest tox nox tsc vitest jest mypy rake rspec phpunit ctest ninja");
const IDLE: Words = Words(
    "echo true false cd ls cat pwd export exit printf sleep source set then fi do done else if for",
);

pub fn find(view: &View, resolver: &Resolver<'_>, document: &Document) -> Vec<Mention> {
    let mut found = Vec::new();
    for line in document.lines.iter().filter(|line| line.role != Role::Code) {
        for text in line
            .is_fenced()
            .then_some(&line.prose)
            .into_iter()
            .chain(&line.spans)
        {
            let text = text
                .trim()
                .trim_start_matches("$ ")
                .split(" #")
                .next()
                .unwrap_or_default();
            for command in text.split("&&").map(str::trim) {
                let words = Vec::from_iter(
                    command
                        .split_whitespace()
                        .skip_while(|word| word.contains('=')),
                );
                let verdict = match judge(view, &words) {
                    None if command.starts_with("./") => {
                        resolver.judge(document, words.first().unwrap_or(&""))
                    }
                    None if line.role == Role::Shell && is_plausible(&words) => Some(Verdict::Real),
                    None if words.len() > 1 && words[0].contains('/') && view.has(words[0]) => {
                        Some(Verdict::Real)
                    }
                    verdict => verdict,
                };
                let is_elsewhere =
                    text.contains("cd ") || (!line.is_fenced() && is_hypothetical(line));
                let verdict = verdict.filter(|verdict| *verdict == Verdict::Real || !is_elsewhere);
                found.extend(
                    verdict.map(|verdict| Mention::new(&words.join(" "), document, line, verdict)),
                );
            }
        }
    }
    found
}

/// A line in a shell's fence that starts with a tool unknown here.
fn is_plausible(words: &[&str]) -> bool {
    let is_name = |word: &str| {
        word.chars().all(|c| c.is_ascii_lowercase() || c == '-') && !word.starts_with('-')
    };
    matches!(words, [tool, next, ..] if is_name(tool) && !IDLE.has(tool) && !is_filler(tool) && !is_filler(next))
}

fn judge(view: &View, words: &[&str]) -> Option<Verdict> {
    let (tool, arguments) = words
        .split_first()
        .filter(|(tool, rest)| !rest.is_empty() || WHOLE.has(tool))?;
    let Some((_, names)) = NEEDS.iter().find(|(tools, _)| tools.has(tool)) else {
        return OTHER_TOOLS.has(tool).then_some(Verdict::Real);
    };
    let manifests = Vec::from_iter(names.iter().flat_map(|name| view.ending_in(name)).take(2));
    let is_name = |name: &str| {
        name.starts_with(char::is_alphabetic)
            && name
                .chars()
                .all(|c| c.is_alphanumeric() || ":_-".contains(c))
    };
    let is_missing = match (&manifests[..], *tool, arguments) {
        (
            _,
            _,
            [
                "install" | "add" | "i" | "dlx" | "create" | "init" | "new",
                _,
                ..,
            ]
            | ["mod", "init", ..],
        ) => false,
        ([], ..) => true,
        // With several manifests, a command may be meant for any of them.
        ([only], "npm" | "pnpm" | "yarn", ["run", script, ..])
        | ([only], "npm", [script @ "test", ..])
            if is_name(script) =>
        {
            let manifest = view
                .text(only)
                .and_then(|text| serde_json::from_str::<Value>(text).ok());
            manifest.is_some_and(|manifest| manifest["scripts"].get(script).is_none())
        }
        ([only], "make" | "just", [goal, ..])
            if is_name(goal) && !only.contains("CMake") && !only.contains("configure") =>
        {
            view.text(only).is_some_and(|text| lacks_goal(text, goal))
        }
        _ => false,
    };
    Some(if is_missing {
        Verdict::Missing
    } else {
        Verdict::Real
    })
}

/// False too where goals can come from other files or from patterns.
fn lacks_goal(recipes: &str, goal: &str) -> bool {
    !recipes.lines().any(|line| {
        let head = line
            .split_once(':')
            .filter(|_| !line.starts_with(['\t', ' ', '#']))
            .map_or("", |(head, _)| head);
        ["include ", "-include ", "import ", "mod "]
            .iter()
            .any(|start| line.starts_with(start))
            || head.contains(['%', '$'])
            || head
                .split_whitespace()
                .any(|name| name.trim_start_matches('@') == goal)
    })
}
