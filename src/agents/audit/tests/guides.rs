//! Which text counts as a guide, and what earns nothing.

use super::*;
use crate::agents::target::MAIN_FILES;

#[test]
fn a_repository_without_agent_files_scores_0() {
    let audit = run(&[(".husky/pre-commit", "npm test\n")]);
    assert_eq!(audit.score, 0);
    assert!(!audit.has_agent_files());
}

#[test]
fn an_empty_guide_is_still_an_agent_file() {
    assert!(run(&[("AGENTS.md", "")]).has_agent_files());
}

#[test]
fn a_short_accurate_guide_scores_at_least_70() {
    let score = run(&[("AGENTS.md", GUIDE)]).score;
    assert!(score >= 70, "{score}");
}

#[test]
fn structure_without_content_scores_under_40() {
    let listing = "# x\n## a\n- `src/` blah\n## b\n- `tests/` blah\n## c\n- `package.json` `src/index.ts` foo\n```\n```\n```sh\nfoo bar\n```\n";
    let generic = "# Guide\n## Style\n- Write clean code.\n- Follow best practices.\n## Care\n- Be careful and test well.\n```\n```\n";
    let settings = r#"{"model": "x", "hooks": {"x": []}, "permissions": {"allow": ["Bash(*)"]}}"#;
    for text in ["", listing, generic] {
        let mut files = Vec::from(MAIN_FILES.map(|path| (path, text)));
        files.extend([
            (".claude/rules/a.md", ""),
            (
                ".claude/skills/a/SKILL.md",
                "---\nname: a\ndescription: a\n---\n",
            ),
            (".claude/settings.json", settings),
            ("LEARNINGS.md", "- x\n"),
        ]);
        let score = run(&files).score;
        assert!(score < 40, "{score} for:\n{text}");
    }
}

#[test]
fn a_main_file_that_points_to_the_guide_is_followed_and_counted_once() {
    let guide_only = run(&[("AGENTS.md", GUIDE)]);
    let size = |audit: Audit| find_check(audit, "concise_config").detail;
    for pointer in [
        "@AGENTS.md\n",
        "-> AGENTS.md",
        "AGENTS.md",
        "# Claude\n\nPlease read [the guide](AGENTS.md) first.\n",
    ] {
        let with_pointer = run(&[("AGENTS.md", GUIDE), ("CLAUDE.md", pointer)]);
        assert!(with_pointer.score >= guide_only.score, "{pointer}");
        assert_eq!(with_pointer.targets, [Target::Claude, Target::Codex]);
        assert_eq!(size(with_pointer), size(guide_only.clone()), "{pointer}");
    }
}

#[test]
fn the_same_text_earns_the_same_in_any_tools_main_file() {
    let text = format!("{GUIDE}\nSee `src/gone.ts`, and [the tests](tests/cart.test.ts).\n");
    for category in [Category::Quality, Category::Grounding, Category::Accuracy] {
        let points = |path| run(&[(path, &text)]).categories[&category];
        for path in MAIN_FILES {
            assert_eq!(points(path), points("AGENTS.md"), "{path}: {category:?}");
        }
    }
}

#[test]
fn a_link_that_loops_or_leaves_the_repository_is_not_a_guide() {
    for (path, target, id) in [
        ("GEMINI.md", "-> GEMINI.md", "gemini_md_exists"),
        ("GEMINI.md", "-> ../AGENTS.md", "gemini_md_exists"),
    ] {
        assert_eq!(
            check_with_guide(&[(path, target)], id).earned_points,
            0,
            "{target}"
        );
    }
}

#[test]
fn generated_notes_do_not_change_the_audit() {
    let note = "Before you commit, run `tonnage agents sync --check` and `npm test`.";
    let rule = format!("---\ndescription: Where to edit\nalwaysApply: true\n---\n{note}\n");
    let guide = format!(
        "{GUIDE}\n<!-- tonnage:managed:sync -->\n\n{note}\n\n<!-- /tonnage:managed:sync -->\n"
    );
    for other in [("README.md", ""), (".cursor/cli.json", "{}")] {
        let with_notes = run(&[
            ("AGENTS.md", &guide),
            (".cursor/rules/tonnage-sync.mdc", &rule),
            other,
        ]);
        assert_eq!(with_notes, run(&[("AGENTS.md", GUIDE), other]));
    }
}

fn check_ids(targets: &[Target]) -> Vec<String> {
    let audit = audit(&view(&[("AGENTS.md", GUIDE)]), targets);
    audit.checks.into_iter().map(|check| check.id).collect()
}

#[test]
fn other_tools_checks_are_not_run() {
    for id in check_ids(&[Target::Cursor]) {
        assert!(
            !id.starts_with("claude") && !id.starts_with("codex"),
            "{id}"
        );
    }
}

#[test]
fn every_check_has_a_unique_id() {
    let mut ids = check_ids(&Target::ALL);
    assert_eq!(ids.len(), 33);
    ids.sort();
    ids.dedup();
    assert_eq!(ids.len(), 33, "some ids are duplicates");
}

#[test]
fn a_copy_of_the_guide_for_another_tool_earns_nothing() {
    let existence = |files| run(files).categories[&Category::Existence];
    let copies = [
        ("AGENTS.md", GUIDE),
        ("CLAUDE.md", "@AGENTS.md"),
        ("GEMINI.md", "@AGENTS.md"),
    ];
    assert_eq!(existence(&copies), existence(&copies[..1]));
}

#[test]
fn gemini_code_assist_settings_are_not_detected_as_gemini_cli() {
    let audit = run(&[
        ("AGENTS.md", GUIDE),
        (".gemini/config.yaml", "have_fun: false\n"),
    ]);
    assert_eq!(audit.targets, [Target::Codex]);
}

#[test]
fn gemini_cli_may_be_configured_to_read_agents_md() {
    for settings in [
        r#"{"context": {"fileName": ["AGENTS.md"]}}"#,
        r#"{"contextFileName": "AGENTS.md"}"#,
    ] {
        let check = check_with_guide(&[(".gemini/settings.json", settings)], "gemini_md_exists");
        assert!(check.passed, "{check:#?}");
    }
}
