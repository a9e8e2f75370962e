//! Finds the commands in a guide, and checks them against the repository's manifests where
//! possible.

use serde_json::Value;

use super::document::{Document, LineKind, is_filler_word};
use super::references::{Reference, ReferenceStatus, Resolver, is_hypothetical};
use super::view::{RepoView, parent_dir};
use crate::text::Words;

/// Groups of tools, each with the manifests of which a repository needs at least one to use them.
const REQUIRED_MANIFESTS: [(Words, Words); 7] = [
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
/// Tools whose commands are accepted without checking a manifest.
const OTHER_TOOLS: Words = Words(
    "npx bun bunx deno node tsc vitest jest eslint prettier turbo nx python python3 pip uv uvx poetry pytest tox nox ruff mypy \
     hatch rustup gofmt golangci-lint gradle sbt dotnet bundle rake rails rspec composer php phpunit swift xcodebuild flutter \
     dart cmake ctest ninja meson bazel zig docker docker-compose kubectl helm terraform nix task mise git gh pre-commit",
);
/// Tools that form a complete command without arguments.
const STANDALONE_TOOLS: Words =
    Words("make just pytest tox nox tsc vitest jest mypy rake rspec phpunit ctest ninja");
const EXECUTABLE_DIRS: Words = Words("bin script scripts");
const SHELL_BUILTINS: Words = Words(
    "echo true false cd ls cat pwd export exit printf sleep source set then fi do done else if for",
);

pub fn find(view: &RepoView, resolver: &Resolver<'_>, document: &Document) -> Vec<Reference> {
    let mut found = Vec::new();
    for line in document
        .lines
        .iter()
        .filter(|line| line.kind != LineKind::Code)
    {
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
                let words: Vec<_> = command
                    .split_whitespace()
                    .skip_while(|word| word.contains('='))
                    .collect();
                let status = match evaluate(view, &words) {
                    None if command.starts_with("./") => {
                        resolver.evaluate(document, words.first().unwrap_or(&""))
                    }
                    None if line.kind == LineKind::Shell && looks_like_command(&words) => {
                        Some(ReferenceStatus::Found)
                    }
                    None if runs_script(view, &words, line.kind) => Some(ReferenceStatus::Found),
                    status => status,
                };
                let may_refer_elsewhere =
                    text.contains("cd ") || (!line.is_fenced() && is_hypothetical(line));
                let status = status
                    .filter(|status| *status == ReferenceStatus::Found || !may_refer_elsewhere);
                found.extend(
                    status.map(|status| Reference::new(&words.join(" "), document, line, status)),
                );
            }
        }
    }
    found
}

/// True if the words call a script in the repository. Without arguments, a path is a command only
/// in a shell code block or in a directory of executables.
fn runs_script(view: &RepoView, words: &[&str], kind: LineKind) -> bool {
    let [script, arguments @ ..] = words else {
        return false;
    };
    let is_executable = || {
        let is_file = view.paths_under(script).next().is_none() && !script.ends_with('/');
        let is_in_bin = EXECUTABLE_DIRS.has(parent_dir(script)) && !script.contains('.');
        is_file && (kind == LineKind::Shell || is_in_bin)
    };
    script.contains('/') && view.has(script) && (!arguments.is_empty() || is_executable())
}

/// True if a line in a shell code block looks like a call to a tool that is not listed above.
fn looks_like_command(words: &[&str]) -> bool {
    let is_name = |word: &str| {
        word.chars().all(|c| c.is_ascii_lowercase() || c == '-') && !word.starts_with('-')
    };
    // Some guides give a call to an MCP tool instead of a shell command.
    matches!(words, [tool, next, ..] if (is_name(tool) || tool.starts_with("mcp__")) && !SHELL_BUILTINS.has(tool) && !is_filler_word(tool) && !is_filler_word(next))
}

/// Checks a command against the manifests. Returns `None` if it is not a call to a known tool.
fn evaluate(view: &RepoView, words: &[&str]) -> Option<ReferenceStatus> {
    let (tool, arguments) = words
        .split_first()
        .filter(|(tool, rest)| !rest.is_empty() || STANDALONE_TOOLS.has(tool))?;
    let Some((_, manifest_names)) = REQUIRED_MANIFESTS.iter().find(|(tools, _)| tools.has(tool))
    else {
        return OTHER_TOOLS.has(tool).then_some(ReferenceStatus::Found);
    };
    let manifests: Vec<_> = manifest_names
        .iter()
        .flat_map(|name| view.paths_ending_in(name))
        .take(2)
        .collect();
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
        ([manifest_path], "npm" | "pnpm" | "yarn", ["run", script, ..])
        | ([manifest_path], "npm", [script @ "test", ..])
            if is_name(script) =>
        {
            let manifest = view
                .text(manifest_path)
                .and_then(|text| serde_json::from_str::<Value>(text).ok());
            manifest.is_some_and(|manifest| manifest["scripts"].get(script).is_none())
        }
        ([manifest_path], "make" | "just", [target, ..])
            if is_name(target)
                && !manifest_path.contains("CMake")
                && !manifest_path.contains("configure") =>
        {
            view.text(manifest_path)
                .is_some_and(|text| lacks_target(text, target))
        }
        _ => false,
    };
    Some(if is_missing {
        ReferenceStatus::Missing
    } else {
        ReferenceStatus::Found
    })
}

/// True if the target is undefined. Returns false if includes or pattern rules could define it.
fn lacks_target(recipes: &str, target: &str) -> bool {
    !recipes.lines().any(|line| {
        let rule_targets = line
            .split_once(':')
            .filter(|_| !line.starts_with(['\t', ' ', '#']))
            .map_or("", |(rule_targets, _)| rule_targets);
        ["include ", "-include ", "import ", "mod "]
            .iter()
            .any(|directive| line.starts_with(directive))
            || rule_targets.contains(['%', '$'])
            || rule_targets
                .split_whitespace()
                .any(|name| name.trim_start_matches('@') == target)
    })
}
