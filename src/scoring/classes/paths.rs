//! What a file's path says about its class, by each ecosystem's conventions.
//!
//! Hiding real work is the worse mistake, so a name that is only often generated or vendored
//! (`build/`, `gen/`, `external/`) is left to `.gitattributes` and `exclude_files`.

use super::Class;
use crate::scoring::change::{extension, file_name, folders};
use crate::scoring::text::Words;

fn folder_among<'a>(names: &Words, path: &'a str) -> Option<&'a str> {
    folders(path).find(|folder| names.has(&folder.to_ascii_lowercase()))
}

const IMAGES: Words = Words(
    "png jpg jpeg gif bmp ico icns webp avif heic tif tiff psd ai eps svg svgz xcf sketch fig \
     drawio excalidraw",
);
const BINARIES: Words = Words(
    "pdf zip gz tgz bz2 xz zst 7z rar tar jar war aar apk ipa whl egg gem nupkg dll exe so dylib \
     a o lib pdb class pyc wasm rlib beam woff woff2 ttf otf eot mp3 mp4 m4a mov avi webm ogg wav \
     flac sqlite sqlite3 parquet avro npy npz pkl pickle onnx safetensors gguf h5 docx xls xlsx \
     ppt pptx mo jks p12 dmg iso",
);

pub fn binary(path: &str) -> Option<String> {
    let extension = extension(path);
    (IMAGES
        .has(&extension)
        .then(|| format!("image (.{extension})")))
    .or_else(|| {
        BINARIES
            .has(&extension)
            .then(|| format!("binary (.{extension})"))
    })
}

const VENDORED_FOLDERS: Words = Words(
    "node_modules bower_components jspm_packages third_party third-party thirdparty 3rdparty \
     3rd_party _vendor vendored _vendored site-packages .venv godeps carthage .terraform",
);
const VENDORED_FILES: Words = Words("gradlew gradlew.bat mvnw mvnw.cmd config.guess config.sub");
/// Below these, `vendor` is a noun of the business.
const APPLICATION_FOLDERS: Words =
    Words("models controllers views components pages routes features services java kotlin scala");

pub fn vendored(path: &str) -> Option<String> {
    if VENDORED_FILES.has(file_name(path)) {
        return Some("a build tool's own script".to_owned());
    }
    let parts: Vec<&str> = folders(path).collect();
    let folder = folder_among(&VENDORED_FOLDERS, path).or_else(|| match parts[..] {
        // Mix and C projects keep each dependency in a folder of its own here.
        ["deps", _, ..] => Some("deps"),
        ["Pods", ..] | ["ios" | "macos" | "Example", "Pods", ..] => Some("Pods"),
        ["venv", "lib" | "Lib" | "bin" | "Scripts", ..] => Some("venv"),
        _ if parts.contains(&".yarn") && !parts.contains(&"patches") => Some(".yarn"),
        _ => (parts.iter().copied())
            .take_while(|folder| !APPLICATION_FOLDERS.has(&folder.to_ascii_lowercase()))
            .find(|folder| folder.eq_ignore_ascii_case("vendor")),
    });
    folder.map(|folder| format!("inside {folder}/"))
}

const LOCK_FILES: Words = Words(
    "npm-shrinkwrap.json shrinkwrap.yaml go.sum go.work.sum Package.resolved Cartfile.resolved \
     project.assets.json verification-metadata.xml gemset.nix Manifest.toml cabal.project.freeze \
     maven_install.json cpanfile.snapshot pylock.toml",
);
const LOCK_ENDINGS: Words = Words(
    ".lock .lockb .lockfile .locked -lock.json -lock.yaml -lock.yml .lock.json .lock.hcl \
     .lock.yaml .lock.yml",
);
const GENERATED_ENDINGS: &[(&str, Words)] = &[
    (
        "minified",
        Words(".min.js .min.mjs .min.css -min.js .bundle.js .chunk.js"),
    ),
    (
        "source map",
        Words(".js.map .mjs.map .cjs.map .css.map .ts.map"),
    ),
    (
        "snapshot",
        Words(
            ".snap .snap.new .snapshot .ambr .golden .approved.txt .verified.txt .verified.json \
             .storyshot",
        ),
    ),
    (
        "protobuf output",
        Words(
            ".pb.go .pb.gw.go .pb.validate.go .pb.cc .pb.h .pb.c .pb.swift .grpc.swift .pb.dart \
             .pbenum.dart .pbjson.dart .pbgrpc.dart .pb.ex .pb.rs .pbobjc.h .pbobjc.m _pb2.py \
             _pb2.pyi _pb2_grpc.py _pb.js _pb.ts _pb.d.ts _pb.rb",
        ),
    ),
    (
        "generator output",
        Words(
            "_generated.go _gen.go .gen.go _generated.h _generated.rs .gen.ts .gen.tsx .g.dart \
             .freezed.dart .gr.dart .mocks.dart .Designer.cs .designer.cs .Designer.vb .g.cs \
             .g.i.cs ModelSnapshot.cs .feature.cs .pbxproj .xcworkspacedata .xcscheme .tfstate \
             .tfstate.backup .tsbuildinfo .pnp.cjs .pnp.loader.mjs _ide_helper.php .pot",
        ),
    ),
];
const GENERATED_FOLDERS: Words = Words(
    "generated __generated__ _generated generated-sources __snapshots__ __pycache__ .next .nuxt \
     .svelte-kit .sqlx lcov-report htmlcov storybook-static vcr_cassettes cassettes",
);
const BUILT_FOR_THE_WEB: Words = Words(".js .mjs .cjs .css .d.ts .d.mts .d.cts .html");

pub fn generated(path: &str) -> Option<String> {
    let name = file_name(path);
    if LOCK_FILES.has(name) || LOCK_ENDINGS.ending(name).is_some() {
        return Some("lock file".to_owned());
    }
    let by_ending = |(kind, endings): &(&str, Words)| {
        endings
            .ending(name)
            .map(|ending| format!("{kind} ({ending})"))
    };
    let is_dump = path.ends_with("db/schema.rb") || path.ends_with("db/structure.sql");
    let is_built = folders(path).any(|f| f == "dist") && BUILT_FOR_THE_WEB.ending(name).is_some();
    let by_name = name.contains(".generated.") || name.starts_with("zz_generated") || is_dump;
    (GENERATED_ENDINGS.iter().find_map(by_ending))
        .or_else(|| by_name.then(|| "generator output, by its name".to_owned()))
        .or_else(|| is_built.then(|| "build output inside dist/".to_owned()))
        .or_else(|| folder_among(&GENERATED_FOLDERS, path).map(|f| format!("inside {f}/")))
}

const PROSE: Words = Words(
    "md markdown mdown mdx mdc cheatmd rst adoc asciidoc org rdoc pod textile creole mediawiki \
     tex texi rtf",
);
const PROSE_NAMES: Words = Words(
    "readme license licence licenses unlicense copying copyright notice notices patents authors \
     contributors contributing credits thanks maintainers changelog changes history news releases \
     release todo install faq third thirdpartynotices",
);
const PROSE_DOTFILES: Words = Words(".mailmap .cursorrules .windsurfrules .clinerules");
const DOCS_FOLDERS: Words = Words("doc docs documentation man licenses");
const NOTES_FOLDERS: Words = Words("changelog changelogs changelog.d newsfragments releasenotes");
const NOTE_KINDS: Words = Words("txt feature bugfix doc removal misc");
/// Text files that a program reads.
const TEXT_THAT_IS_CODE: Words = Words("requirements constraints cmakelists conanfile robots");

fn is_text_that_is_code(path: &str) -> bool {
    let path = path.to_ascii_lowercase();
    path.ends_with(".txt") && TEXT_THAT_IS_CODE.iter().any(|word| path.contains(word))
}

pub fn docs(path: &str) -> Option<String> {
    let (name, extension) = (file_name(path), extension(path));
    if PROSE.has(&extension) {
        return Some(format!("prose (.{extension})"));
    }
    let stem = name.split(['.', '-', '_']).next().unwrap_or(name);
    // `LICENSE-MIT` and `COPYING.LESSER`, but neither `license.py` nor the script `release`.
    let has_capitals = |text: &str| text.contains(|c: char| c.is_ascii_uppercase());
    let ends_in_code = name.rsplit_once('.').is_some_and(|(_, end)| {
        !has_capitals(end) && end.contains(char::is_alphabetic) && end != "old"
    });
    let is_plain = extension == "txt" || (has_capitals(stem) && !ends_in_code);
    let is_manual = extension == "txt" || matches!(extension.as_bytes(), [b'1'..=b'9']);
    if is_text_that_is_code(path) {
        None
    } else if (PROSE_NAMES.has(&stem.to_ascii_lowercase()) && is_plain) || PROSE_DOTFILES.has(name)
    {
        Some("prose, by its name".to_owned())
    } else {
        let folder = (folder_among(&DOCS_FOLDERS, path).filter(|_| is_manual)).or(folder_among(
            &NOTES_FOLDERS,
            path,
        )
        .filter(|_| NOTE_KINDS.has(&extension)));
        folder.map(|folder| format!("prose inside {folder}/"))
    }
}

const TEST_FOLDERS: Words = Words(
    "test tests __tests__ __test__ __mocks__ spec e2e cypress testsuite unittest unittests \
     integration-tests integration_tests integration_test test-utils testutil testutils benches",
);
const FIXTURE_FOLDERS: Words =
    Words("fixtures fixture __fixtures__ testdata test-data test_data test-fixtures test_fixtures");
/// As in `App.Tests`, `AppUITests` and `androidTest`.
const TEST_FOLDER_ENDINGS: Words = Words("Tests Test .Specs -tests _tests");
const TEST_STEM_ENDINGS: Words = Words("_test _tests _spec _unittest -test -spec _SUITE");
const TEST_INFIXES: Words = Words(".test. .spec. .test-d. .cy. .e2e. .tftest. .tfmock.");
const TEST_CLASS_ENDINGS: Words = Words("Test Tests TestCase Spec IT");
const CLASS_LANGUAGES: Words = Words("java kt scala groovy cs fs vb php swift m mm cpp");
const CONFIGURATION: Words = Words("yml yaml json toml ini cfg xml env properties");

pub fn test(path: &str) -> Option<String> {
    if path.starts_with(".github/") {
        return None;
    }
    let (name, extension) = (file_name(path), extension(path));
    let stem = name.split('.').next().unwrap_or(name);
    let names_class = |ending: &str| {
        let before = &stem[..stem.len() - ending.len()];
        // `PodSpec.java` is a specification, and `AUDIT.java` is not an integration test.
        let is_ambiguous = ending == "Spec" && !matches!(&*extension, "scala" | "groovy");
        before.ends_with(|c: char| c.is_lowercase() || c.is_numeric()) && !is_ambiguous
    };
    let is_named = stem.starts_with("test_")
        || matches!(stem, "tests" | "conftest")
        || name == "test.js"
        || matches!(&*extension, "feature" | "bats")
        || TEST_STEM_ENDINGS.ending(stem).is_some()
        || TEST_INFIXES.iter().any(|infix| name.contains(infix))
        || (CLASS_LANGUAGES.has(&extension)
            && TEST_CLASS_ENDINGS.ending(stem).is_some_and(names_class));
    if is_named && !CONFIGURATION.has(&extension) {
        return Some("named as a test".to_owned());
    }
    let folder = (folder_among(&TEST_FOLDERS, path))
        .or_else(|| folder_among(&FIXTURE_FOLDERS, path))
        .or_else(|| folders(path).find(|f| TEST_FOLDER_ENDINGS.ending(f).is_some()));
    folder.map(|folder| format!("inside {folder}/"))
}

const DATA: Words = Words(
    "json jsonl ndjson geojson topojson har csv tsv psv dat log txt po xlf xliff arb strings resx \
     pem crt",
);
/// Test inputs in formats that elsewhere are configuration or source.
const FIXTURE_FORMATS: Words = Words("xml yml yaml html out expected stdout stderr diff patch");

/// Why only the first lines of a counted file count, if that is so.
pub fn data(path: &str, class: Class) -> Option<&'static str> {
    let extension = extension(path);
    let is_data = DATA.has(&extension) && !is_text_that_is_code(path);
    let is_fixture =
        || FIXTURE_FORMATS.has(&extension) || folder_among(&FIXTURE_FOLDERS, path).is_some();
    match class {
        Class::Test => (is_data || is_fixture()).then_some("test fixture"),
        _ => is_data.then_some("data file"),
    }
}
