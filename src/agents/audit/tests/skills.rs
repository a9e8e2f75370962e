//! Skills in the tools' directories, and repositories that publish skills.

use super::*;

const PATH: &str = ".claude/skills/ship/SKILL.md";
const SKILL: &str =
    "---\nname: ship\ndescription: Ships.\n---\nBuild the image, push it, then tag.\n";

fn audit_without_project(files: Files<'_>) -> Audit {
    audit(&view_with_only(files), &[])
}

#[test]
fn each_skill_check_fails_for_its_own_problem() {
    for (id, invalid) in [
        ("skills_exist", "---\nname: ship\n---\n".to_owned()),
        (
            "front_matter_loads",
            SKILL.replace("Ships.", "Use when: shipping"),
        ),
        ("open_skills_format", SKILL.replace("ship\n", "Ship\n")),
    ] {
        assert_passes(check_with_guide(&[(PATH, SKILL)], id));
        assert_fails(check_with_guide(&[(PATH, &invalid)], id));
    }
}

#[test]
fn copies_of_a_skill_that_differ_are_reported() {
    let other = SKILL.replace("tag", "rest");
    assert_fails(check_with_guide(
        &[(PATH, SKILL), (".agents/skills/ship/SKILL.md", &other)],
        "copies_in_step",
    ));
}

#[test]
fn a_linked_skills_directory_is_counted_once() {
    let files = [
        (".agents/skills/ship/SKILL.md", SKILL),
        (".claude/skills", "-> ../.agents/skills"),
    ];
    assert_eq!(
        check_with_guide(&files, "skills_exist").detail,
        "Checked 1 skill and found no problems."
    );
}

#[test]
fn a_skill_with_cr_line_endings_is_read() {
    assert_passes(check_with_guide(
        &[(PATH, &SKILL.replace('\n', "\r"))],
        "front_matter_loads",
    ));
}

#[test]
fn a_repository_of_valid_skills_gets_full_marks_in_any_layout() {
    for path in [
        "skills/ship/SKILL.md",
        "ship/SKILL.md",
        "plugins/ops/skills/ship/SKILL.md",
        "SKILL.md",
        PATH,
    ] {
        let audit = audit_without_project(&[(path, SKILL), ("README.md", "# Skills")]);
        assert_eq!(audit.score, 100, "{path}: {:#?}", audit.failed_checks());
    }
}

#[test]
fn an_invalid_published_skill_is_named() {
    let audit = audit_without_project(&[
        ("skills/ship/SKILL.md", SKILL),
        ("skills/broken/SKILL.md", "---\nname: broken\n---\nGo.\n"),
    ]);
    assert_eq!(
        find_check(audit, "front_matter_loads").detail,
        "Invalid files (1 of 2): skills/broken/SKILL.md has no description."
    );
}

#[test]
fn templates_and_test_fixtures_are_not_skills() {
    let audit = audit_without_project(&[
        ("skills/ship/SKILL.md", SKILL),
        ("template/SKILL.md", ""),
        ("tests/skills/a/SKILL.md", ""),
    ]);
    assert_eq!(
        find_check(audit, "skills_exist").detail,
        "Checked 1 skill and found no problems."
    );
}

#[test]
fn a_codebase_with_one_skill_still_needs_a_guide() {
    for path in ["skills/ship/SKILL.md", "SKILL.md", PATH] {
        assert_eq!(run(&[(path, SKILL)]).grade, 'F', "{path}");
    }
}

#[test]
fn imports_are_read_even_if_skills_exceed_the_file_limit() {
    let paths: Vec<_> = (0..600)
        .map(|index| format!("skills/{index}/SKILL.md"))
        .collect();
    let mut files: Vec<_> = paths.iter().map(|path| (&**path, SKILL)).collect();
    files.extend([
        ("CLAUDE.md", "@docs/a/b/guide.md"),
        ("docs/a/b/guide.md", GUIDE),
    ]);
    assert_passes(check(&files, "has_executable_content"));
}

#[test]
fn the_claude_code_argument_hint_syntax_is_accepted() {
    let skill = SKILL.replace("Ships.\n", "Ships.\nargument-hint: [version] <channel>\n");
    assert_passes(check_with_guide(&[(PATH, &skill)], "front_matter_loads"));
}

#[test]
fn a_missing_name_is_reported_as_missing() {
    let skill = SKILL.replace("name: ship\n", "");
    assert_eq!(
        check_with_guide(&[(PATH, &skill)], "open_skills_format").detail,
        "Nonstandard skills (1 of 1): .claude/skills/ship/SKILL.md has no name."
    );
}
