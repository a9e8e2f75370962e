//! Finds the lines of dependency manifests in which only a version or a hash changed.

use std::collections::HashMap;
use std::sync::LazyLock;

use regex::bytes::Regex;

use super::counts::Discount;
use super::file_diff::{FileDiff, changed_rows};
use crate::scoring::change::{extension, file_name, folders};
use crate::text::Words;

const MANIFEST_NAMES: Words = Words(
    "package.json bower.json deno.json deno.jsonc jsr.json pnpm-workspace.yaml go.mod go.work \
     Cargo.toml rust-toolchain.toml pyproject.toml Pipfile setup.py setup.cfg tox.ini pixi.toml \
     environment.yml environment.yaml meta.yaml Gemfile Appraisals composer.json pom.xml ivy.xml \
     gradle.properties gradle-wrapper.properties packages.config global.json dotnet-tools.json \
     paket.dependencies pubspec.yaml mix.exs rebar.config gleam.toml Podfile Cartfile \
     Package.swift deps.edn project.clj stack.yaml package.yaml elm.json shard.yml Project.toml \
     DESCRIPTION cpanfile vcpkg.json conanfile.txt conanfile.py CMakeLists.txt build.zig.zon \
     DEPS WORKSPACE Makefile Chart.yaml kustomization.yaml versions.tf .pre-commit-config.yaml \
     .tool-versions mise.toml .mise.toml .gitlab-ci.yml action.yml action.yaml devcontainer.json \
     modules.json deps.ts dev_deps.ts",
);
const MANIFEST_EXTENSIONS: Words = Words(
    "gradle sbt csproj fsproj vbproj props targets nuspec gemspec podspec cabal opam nimble \
     rockspec bazel bzl nix mk cmake wrap dockerfile",
);
/// As in `requirements-dev.txt`, `libs.versions.toml`, `Dependencies.kt` and `Dockerfile.ci`.
const MANIFEST_NAME_PARTS: Words =
    Words("requirements constraints versions dependencies deps dockerfile containerfile compose");
const MANIFEST_FOLDERS: Words = Words("workflows .circleci requirements");
/// In these languages, `compose.ts` or `workflows/billing.py` is application code. Kotlin, Scala
/// and Groovy are not listed, because builds declare their dependencies in them.
const APPLICATION_EXTENSIONS: Words =
    Words("c cc cpp cs dart ex go h hpp java js jsx mjs php py rb rs swift ts tsx vue");

pub fn is_manifest(path: &str) -> bool {
    let name = file_name(path);
    let lowercase = name.to_ascii_lowercase();
    let mut name_parts = lowercase.split(['.', '-', '_']);
    let extension = extension(path);
    let has_manifest_word = name_parts
        .any(|part| !part.is_empty() && MANIFEST_NAME_PARTS.has(part))
        || folders(path).any(|folder| MANIFEST_FOLDERS.has(folder));
    MANIFEST_NAMES.has(name)
        || MANIFEST_EXTENSIONS.has(&extension)
        || name.ends_with(".gradle.kts")
        || (has_manifest_word && !APPLICATION_EXTENSIONS.has(&extension))
}

static VERSION_OR_HASH: LazyLock<Regex> = LazyLock::new(|| {
    let forms = [
        r"\b(?:sha\d+[-:]|h1:)[A-Za-z0-9+/=]{20,}",
        r"\b[0-9a-f]{7,}\b",
        r#"[~^=:@"']?v?\d+(?:\.[0-9A-Za-z*]+)+(?:[-+][0-9A-Za-z.]+)*"#,
        r"\bv\d+\b",
        // A plain number is a version only directly after one of `~^=:@` or a quote.
        r#"[~^=:@"']\d+\b"#,
    ];
    Regex::new(&format!("(?-u){}", forms.join("|"))).expect("a valid built-in regex")
});

/// Returns the line without its versions, hashes and whitespace, or `None` if it has no version
/// or hash.
fn without_versions(line: &str) -> Option<Vec<u8>> {
    if !VERSION_OR_HASH.is_match(line.as_bytes()) {
        return None;
    }
    // A plain number's match includes its delimiter, so delimiters are dropped everywhere.
    let parts = VERSION_OR_HASH.split(line.as_bytes()).flatten().copied();
    let kept = parts.filter(|byte| !byte.is_ascii_whitespace() && !b"~^=:@\"'".contains(byte));
    Some(kept.collect())
}

pub fn run(diff: &mut FileDiff<'_>) {
    if !diff.has_replacements() || !is_manifest(&diff.file.path) {
        return;
    }
    let mut removed: HashMap<Vec<u8>, Vec<usize>> = HashMap::new();
    for (position, _) in changed_rows(&diff.old) {
        if let Some(key) = without_versions(diff.old[position].text) {
            removed.entry(key).or_default().push(position);
        }
    }
    for row in diff.new.iter_mut().rev().filter(|row| row.is_changed()) {
        let old_position = without_versions(row.text).and_then(|key| removed.get_mut(&key)?.pop());
        if let Some(position) = old_position {
            diff.old[position].discount(Discount::Version);
            row.discount(Discount::Version);
        }
    }
}
