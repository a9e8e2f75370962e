//! Rules that classify a file by its path, following each ecosystem's conventions.
//!
//! Hiding real work is worse than counting generated files. So a folder that is often but not
//! always generated or vendored (`build/`, `gen/`, `external/`) is left to `.gitattributes` and
//! `exclude_files`.
//!
//! Each `*_reason` function returns the reason shown to users, or `None` if it does not apply.

use super::Class;
use crate::scoring::change::{extension, file_name, folders};
use crate::text::Words;

fn find_folder<'a>(names: &Words, path: &'a str) -> Option<&'a str> {
    folders(path).find(|folder| names.has(&folder.to_ascii_lowercase()))
}

const IMAGE_EXTENSIONS: Words = Words(
    "png jpg jpeg gif bmp ico icns webp avif heic tif tiff psd ai eps svg svgz xcf sketch fig \
     drawio excalidraw",
);
/// Extensions that are usually binary. Some are also source: `.pkl` in Pkl, `.mo` in Modelica.
const BINARY_EXTENSIONS: Words = Words(
    "zip gz tgz bz2 xz zst 7z rar tar jar war aar apk ipa whl egg gem nupkg dll exe so dylib \
     a o lib pdb class pyc wasm rlib beam woff woff2 ttf otf eot mp3 mp4 m4a mov avi webm ogg wav \
     flac sqlite sqlite3 parquet avro npy npz pkl pickle onnx safetensors gguf h5 docx xls xlsx \
     ppt pptx mo jks p12 dmg iso",
);

/// Recognizes images and PDFs, which are never source, even when they are text.
pub fn media_reason(path: &str) -> Option<String> {
    let extension = extension(path);
    if extension == "pdf" {
        return Some("binary (.pdf)".to_owned());
    }
    IMAGE_EXTENSIONS
        .has(&extension)
        .then(|| format!("image (.{extension})"))
}

pub fn binary_extension_reason(path: &str) -> Option<String> {
    let extension = extension(path);
    BINARY_EXTENSIONS
        .has(&extension)
        .then(|| format!("binary (.{extension})"))
}

pub fn is_named_as_binary(path: &str) -> bool {
    media_reason(path).is_some() || binary_extension_reason(path).is_some()
}

const VENDORED_FOLDERS: Words = Words(
    "node_modules bower_components jspm_packages third_party third-party thirdparty 3rdparty \
     3rd_party 3rd-party _vendor vendored _vendored site-packages .venv godeps carthage .terraform \
     _esy ace-builds mathjax tiny_mce bootstrap-datepicker font-awesome .google_apis xvba_modules",
);
const BUILD_TOOL_FILES: Words = Words(
    "gradlew gradlew.bat mvnw mvnw.cmd MavenWrapperDownloader.java config.guess config.sub \
     install-sh ltmain.sh depcomp aclocal.m4 libtool.m4 ltoptions.m4 ltsugar.m4 ltversion.m4 \
     lt~obsolete.m4 dotnet-install.sh dotnet-install.ps1 erlang.mk cpplint.py ppport.h \
     activator.bat get-pip.py",
);
/// Libraries that are copied into projects as single files, and have distinctive names.
const COPIED_LIBRARIES: Words = Words(
    "jquery.js jquery.slim.js jquery-ui.js jquery-ui.css jquery.validate.js \
     jquery.validate.unobtrusive.js jquery.unobtrusive-ajax.js jquery.dataTables.js \
     jquery.fancybox.js jquery.fancybox.css jquery.fileupload.js bootstrap.css bootstrap.rtl.css \
     bootstrap.esm.js bootstrap-grid.css bootstrap-reboot.css bootstrap-theme.css \
     font-awesome.css fontawesome.css normalize.css bulma.css materialize.css materialize.js \
     html5shiv.js modernizr.js bootbox.js pdf.worker.js MochiKit.js d3.v3.js d3.v4.js d3.v5.js \
     d3.v6.js d3.v7.js sqlite3.c sqlite3.h stb_image.h stb_image_write.h stb_truetype.h \
     catch.hpp doctest.h",
);
/// Libraries that are recognized only if a version follows the name, as in `jquery-3.7.1.js`.
const VERSIONED_LIBRARIES: Words = Words(
    "jquery jquery-ui jquery-migrate jquery.mobile bootstrap modernizr knockout mootools \
     mootools-core cordova angular react react-dom vue d3 lodash underscore backbone moment \
     handlebars leaflet prototype three ember",
);
/// Inside these folders, `vendor` means a supplier, not third-party code.
const APPLICATION_FOLDERS: Words =
    Words("models controllers views components pages routes features services java kotlin scala");
/// With these extensions, a `Pods` folder is more likely about Kubernetes than CocoaPods.
const NON_COCOAPODS_EXTENSIONS: Words =
    Words("js jsx ts tsx vue svelte css scss go py cs php java kt yaml yml");

fn is_copied_library(name: &str) -> bool {
    if COPIED_LIBRARIES.has(name) {
        return true;
    }
    let mut separators = name.match_indices(['-', '.']).map(|(index, _)| index);
    let version = separators.find(|&i| name[i + 1..].starts_with(|c: char| c.is_ascii_digit()));
    (name.ends_with(".js") || name.ends_with(".css"))
        && version.is_some_and(|index| VERSIONED_LIBRARIES.has(&name[..index]))
}

pub fn vendored_reason(path: &str) -> Option<String> {
    let name = file_name(path);
    if BUILD_TOOL_FILES.has(name) {
        return Some("a build tool's own script".to_owned());
    }
    let parts: Vec<&str> = folders(path).collect();
    let folder = find_folder(&VENDORED_FOLDERS, path).or_else(|| match parts[..] {
        // Mix and C projects keep each dependency in its own folder here.
        ["deps", _, ..] => Some("deps"),
        ["Pods", ..] | ["macos" | "Example", "Pods", ..] => Some("Pods"),
        ["venv", "lib" | "Lib" | "bin" | "Scripts", ..] => Some("venv"),
        _ if parts.contains(&"Pods") && !NON_COCOAPODS_EXTENSIONS.has(&extension(path)) => {
            Some("Pods")
        }
        _ if parts.windows(2).any(|pair| pair == ["ios", "Pods"]) => Some("Pods"),
        _ if parts.windows(2).any(|pair| pair == ["flow-typed", "npm"]) => Some("flow-typed/npm"),
        _ if parts.windows(2).any(|pair| pair == ["wwwroot", "lib"]) => Some("wwwroot/lib"),
        _ if parts.contains(&".yarn") && !parts.contains(&"patches") => Some(".yarn"),
        _ => (parts.iter().copied())
            .take_while(|folder| !APPLICATION_FOLDERS.has(&folder.to_ascii_lowercase()))
            .find(|folder| {
                folder.eq_ignore_ascii_case("vendor")
                    || folder.ends_with(".framework")
                    || folder.ends_with(".xcframework")
            }),
    });
    (folder.map(|folder| format!("inside {folder}/")))
        .or_else(|| is_copied_library(name).then(|| "a copy of a library, by its name".to_owned()))
}

const LOCK_FILES: Words = Words(
    "npm-shrinkwrap.json shrinkwrap.yaml go.sum go.work.sum Package.resolved Cartfile.resolved \
     project.assets.json verification-metadata.xml gemset.nix Manifest.toml JuliaManifest.toml \
     cabal.project.freeze maven_install.json cpanfile.snapshot pylock.toml",
);
const LOCK_SUFFIXES: Words = Words(
    ".lock .lockb .lockfile .locked -lock.json -lock.yaml -lock.yml .lock.json .lock.hcl \
     .lock.yaml .lock.yml",
);
const GENERATED_SUFFIXES: &[(&str, Words)] = &[
    (
        "minified",
        Words(".min.js .min.mjs .min.css -min.js -min.css .bundle.js .chunk.js"),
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
             .freezed.dart .gr.dart .mocks.dart .Designer.cs .designer.cs .Designer.vb \
             .designer.vb .g.cs .g.i.cs ModelSnapshot.cs .feature.cs .pbxproj .xcworkspacedata \
             .xcuserstate .xcscheme .nib .tfstate .tfstate.backup .tsbuildinfo .pnp.js .pnp.cjs \
             .pnp.mjs .pnp.loader.mjs .pnp.data.json _ide_helper.php .pot .zep.c .zep.h .zep.php _TLB.pas \
             _tlb.pas -vsdoc.js .intellisense.js .secrets.baseline Cargo.toml.orig \
             .sublime-workspace .iml",
        ),
    ),
];
const GENERATED_FOLDERS: Words = Words(
    "generated __generated__ _generated generated-sources __snapshots__ __pycache__ .next .nuxt \
     .svelte-kit .sqlx lcov-report htmlcov storybook-static vcr_cassettes cassettes .idea \
     xcuserdata esy.lock",
);
const WEB_BUILD_SUFFIXES: Words = Words(".js .mjs .cjs .css .d.ts .d.mts .d.cts .html");

pub fn generated_reason(path: &str) -> Option<String> {
    let name = file_name(path);
    let is_julia_manifest =
        name.trim_start_matches("Julia").starts_with("Manifest-v") && name.ends_with(".toml");
    if LOCK_FILES.has(name) || LOCK_SUFFIXES.find_suffix(name).is_some() || is_julia_manifest {
        return Some("lock file".to_owned());
    }
    let by_suffix = |(kind, suffixes): &(&str, Words)| {
        let suffix = suffixes.find_suffix(name)?;
        Some(format!("{kind} ({suffix})"))
    };
    let is_schema_dump = path.ends_with("db/schema.rb") || path.ends_with("db/structure.sql");
    let is_build_output = (folders(path).any(|f| f == "dist") || path.contains("docs/_build/"))
        && WEB_BUILD_SUFFIXES.find_suffix(name).is_some();
    let has_generated_name =
        name.contains(".generated.") || name.starts_with("zz_generated") || is_schema_dump;
    (GENERATED_SUFFIXES.iter().find_map(by_suffix))
        .or_else(|| has_generated_name.then(|| "generator output, by its name".to_owned()))
        .or_else(|| is_build_output.then(|| "build output".to_owned()))
        .or_else(|| find_folder(&GENERATED_FOLDERS, path).map(|f| format!("inside {f}/")))
}

const PROSE_EXTENSIONS: Words = Words(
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
const RELEASE_NOTE_FOLDERS: Words =
    Words("changelog changelogs changelog.d newsfragments releasenotes");
const RELEASE_NOTE_EXTENSIONS: Words = Words("txt feature bugfix doc removal misc");
/// Words in the path of a `.txt` file that a program reads.
const MACHINE_READ_TEXT: Words = Words("requirements constraints cmakelists conanfile robots");

fn is_machine_read_text(path: &str) -> bool {
    let path = path.to_ascii_lowercase();
    path.ends_with(".txt") && MACHINE_READ_TEXT.iter().any(|word| path.contains(word))
}

pub fn is_prose(path: &str) -> bool {
    docs_reason(path).is_some()
}

pub fn docs_reason(path: &str) -> Option<String> {
    let name = file_name(path);
    let extension = extension(path);
    if PROSE_EXTENSIONS.has(&extension) {
        return Some(format!("prose (.{extension})"));
    }
    let stem = name.split(['.', '-', '_']).next().unwrap_or(name);
    // `LICENSE-MIT` and `COPYING.LESSER`, but neither `license.py` nor the script `release`.
    let has_capitals = |text: &str| text.contains(|c: char| c.is_ascii_uppercase());
    let has_code_extension = name.rsplit_once('.').is_some_and(|(_, end)| {
        !has_capitals(end) && end.contains(char::is_alphabetic) && end != "old"
    });
    let is_plain_text = extension == "txt" || (has_capitals(stem) && !has_code_extension);
    let is_manual = extension == "txt" || matches!(extension.as_bytes(), [b'1'..=b'9']);
    if is_machine_read_text(path) {
        None
    } else if (PROSE_NAMES.has(&stem.to_ascii_lowercase()) && is_plain_text)
        || PROSE_DOTFILES.has(name)
    {
        Some("prose, by its name".to_owned())
    } else {
        let manual = find_folder(&DOCS_FOLDERS, path).filter(|_| is_manual);
        let note = find_folder(&RELEASE_NOTE_FOLDERS, path)
            .filter(|_| RELEASE_NOTE_EXTENSIONS.has(&extension));
        manual
            .or(note)
            .map(|folder| format!("prose inside {folder}/"))
    }
}

const TEST_FOLDERS: Words = Words(
    "test tests __tests__ __test__ __mocks__ spec e2e cypress testsuite unittest unittests \
     integration-tests integration_tests integration_test test-utils testutil testutils benches",
);
const FIXTURE_FOLDERS: Words =
    Words("fixtures fixture __fixtures__ testdata test-data test_data test-fixtures test_fixtures");
/// As in `App.Tests`, `AppUITests` and `androidTest`.
const TEST_FOLDER_SUFFIXES: Words = Words("Tests Test .Specs -tests _tests");
const TEST_STEM_SUFFIXES: Words = Words("_test _tests _spec _unittest -test -spec _SUITE");
const TEST_INFIXES: Words = Words(".test. .spec. .test-d. .cy. .e2e. .tftest. .tfmock.");
const TEST_CLASS_SUFFIXES: Words = Words("Test Tests TestCase Spec IT");
/// The extensions of languages that name a file after its class, as in `UserTest.java`.
const CLASS_LANGUAGES: Words = Words("java kt scala groovy cs fs vb php swift m mm cpp");
const CONFIG_EXTENSIONS: Words = Words("yml yaml json toml ini cfg xml env properties");

pub fn test_reason(path: &str) -> Option<String> {
    if path.starts_with(".github/") {
        return None;
    }
    let name = file_name(path);
    let extension = extension(path);
    let stem = name.split('.').next().unwrap_or(name);
    let is_test_class_suffix = |suffix: &str| {
        let before = &stem[..stem.len() - suffix.len()];
        // `PodSpec.java` is a specification, and `AUDIT.java` is not an integration test.
        let is_ambiguous = suffix == "Spec" && !matches!(&*extension, "scala" | "groovy");
        before.ends_with(|c: char| c.is_lowercase() || c.is_numeric()) && !is_ambiguous
    };
    let has_test_name = stem.starts_with("test_")
        || matches!(stem, "tests" | "conftest")
        || name == "test.js"
        || matches!(&*extension, "feature" | "bats")
        || TEST_STEM_SUFFIXES.find_suffix(stem).is_some()
        || TEST_INFIXES.iter().any(|infix| name.contains(infix))
        || (CLASS_LANGUAGES.has(&extension)
            && TEST_CLASS_SUFFIXES
                .find_suffix(stem)
                .is_some_and(is_test_class_suffix));
    if has_test_name && !CONFIG_EXTENSIONS.has(&extension) {
        return Some("named as a test".to_owned());
    }
    let folder = (find_folder(&TEST_FOLDERS, path))
        .or_else(|| find_folder(&FIXTURE_FOLDERS, path))
        .or_else(|| folders(path).find(|f| TEST_FOLDER_SUFFIXES.find_suffix(f).is_some()));
    folder.map(|folder| format!("inside {folder}/"))
}

const DATA_EXTENSIONS: Words = Words(
    "json jsonl ndjson geojson topojson har csv tsv psv dat log txt po xlf xliff arb strings resx \
     xcstrings pem crt pdb",
);
/// Test inputs in formats that elsewhere are configuration or source.
const FIXTURE_FORMATS: Words = Words("xml yml yaml html out expected stdout stderr diff patch");

/// Returns the reason if a counted file is data.
pub fn data_reason(path: &str, class: Class) -> Option<&'static str> {
    let extension = extension(path);
    let is_data = DATA_EXTENSIONS.has(&extension) && !is_machine_read_text(path);
    let is_fixture =
        || FIXTURE_FORMATS.has(&extension) || find_folder(&FIXTURE_FOLDERS, path).is_some();
    match class {
        Class::Test => (is_data || is_fixture()).then_some("test fixture"),
        _ => is_data.then_some("data file"),
    }
}
