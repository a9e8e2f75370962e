mod checks;
mod guides;
mod references;
mod secrets;
mod skills;
mod thresholds;

use super::*;

type Files<'a> = &'a [(&'a str, &'a str)];

const PROJECT: [(&str, &str); 5] = [
    (
        "package.json",
        r#"{"scripts": {"build": "tsc", "test": "vitest", "lint": "eslint ."}}"#,
    ),
    ("src/index.ts", ""),
    ("src/routes/cart.ts", ""),
    ("tests/cart.test.ts", ""),
    (".gitignore", "generated/\n"),
];

const GUIDE: &str = "# Shop

## Commands

```sh
npm run build
npm test
npm run lint
```

## Layout

- `src/index.ts` starts the server.
- `src/routes/` has one handler for each resource.
- `tests/` mirrors the routes.
";

/// Builds a view of exactly these files. A text that starts with `-> ` is a symbolic link.
fn view_with_only(files: Files<'_>) -> RepoView {
    let files: BTreeMap<_, _> = files.iter().copied().collect();
    let kind = |text: &str| {
        if text.starts_with("-> ") {
            EntryKind::Link
        } else {
            EntryKind::File
        }
    };
    let mut view = RepoView::new(
        files
            .iter()
            .map(|(path, text)| (path.to_string(), kind(text))),
    );
    let Ok(()) = view.fill::<std::convert::Infallible>(|path, _| {
        Ok(Some(files[path].trim_start_matches("-> ").into()))
    });
    view.ages.guides = Age::Commits(0);
    view
}

/// Builds a view of the sample project with these files added.
fn view(files: Files<'_>) -> RepoView {
    view_with_only(&[&PROJECT, files].concat())
}

fn run(files: Files<'_>) -> Audit {
    audit(&view(files), &[])
}

fn find_check(audit: Audit, id: &str) -> Check {
    audit
        .checks
        .into_iter()
        .find(|check| check.id == id)
        .expect(id)
}

fn check(files: Files<'_>, id: &str) -> Check {
    find_check(run(files), id)
}

fn check_with_guide(files: Files<'_>, id: &str) -> Check {
    check(&[&[("AGENTS.md", GUIDE)], files].concat(), id)
}

fn check_appended(text: &str, id: &str) -> Check {
    check(&[("AGENTS.md", &format!("{GUIDE}\n{text}\n"))], id)
}

#[track_caller]
fn assert_passes(check: Check) {
    assert!(
        check.passed && check.earned_points > 0 && check.fix.is_none(),
        "{check:#?}"
    );
}

#[track_caller]
fn assert_fails(check: Check) {
    assert!(
        !check.passed && check.suggestion.is_some() && check.fix.is_some(),
        "{check:#?}"
    );
}
