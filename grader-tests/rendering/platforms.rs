//! The formats that other programs read: each keeps its structure whatever a student writes.

use dijkstra_grade::model::{CheckId, Failure, FailureKind};
use dijkstra_grade::report::{Format, Report, render};
use serde_json::{Value, json};

use super::samples::{check, error, hostile, optional, report, two_threads};
use crate::support::{expect, grade, scratch, write};

/// A pass, a failure and a failure without points; and then an error.
fn mixed() -> [Report; 2] {
    let checks = vec![
        check(CheckId::MutualExclusion, None),
        check(CheckId::Progress, Some(two_threads())),
        optional(check(CheckId::Generality, Some(two_threads()))),
    ];
    let failure = Failure::new(FailureKind::Rule, "`swap` on an Atomic<T>")
        .at(2, 23)
        .help("Use `store`.");
    [
        report(checks),
        Report {
            file: "other/peterson.rs".into(),
            ..error(failure)
        },
    ]
}

#[test]
fn junit_counts_only_what_costs_points_as_a_failure() {
    let xml = render(Format::Junit, &mixed(), false);
    assert!(
        xml.contains(r#"tests="4" skipped="1" failures="1" errors="1""#),
        "{xml}"
    );
    assert!(xml.contains(r#"classname="peterson (other/peterson.rs)""#));
    let failure = xml
        .split_once("<failure")
        .unwrap()
        .1
        .split_once("</failure>")
        .unwrap()
        .0;
    assert!(
        failure.contains("grade replay peterson.rs 0,1"),
        "GitLab reads only the body"
    );
}

#[test]
fn markup_stays_text_in_junit_and_html() {
    for format in [Format::Junit, Format::Html] {
        let printed = render(format, &hostile(), false);
        assert!(
            !printed.contains("<img") && printed.contains("&lt;img"),
            "{format:?}"
        );
    }
}

#[test]
fn gradescope_tests_add_up_to_the_score_and_are_never_read_as_html() {
    let results: Value =
        serde_json::from_str(&render(Format::Gradescope, &mixed(), false)).unwrap();
    assert_eq!(results["score"], 20);
    for field in ["output_format", "test_output_format", "test_name_format"] {
        assert_eq!(results[field], "text");
    }
    let tests = results["tests"].as_array().unwrap().iter();
    let rows = Value::from_iter(
        tests.map(|t| json!([t["number"], t["score"], t["max_score"], t["status"]])),
    );
    let expected = json!([
        ["1.1", 20, 20, "passed"],
        ["1.2", 0, 20, "failed"],
        ["1.3", null, null, null],
        ["2.0", 0, 100, "failed"],
    ]);
    assert_eq!(rows, expected);
}

#[test]
fn markdown_has_a_scorecard_and_each_story() {
    insta::assert_snapshot!(render(Format::Markdown, &mixed(), false));
}

#[test]
fn markup_in_markdown_is_escaped_or_inside_a_fence_that_it_cannot_close() {
    let markdown = render(Format::Markdown, &hostile(), false);
    let mut open = None;
    for line in markdown.lines() {
        let ticks = line.trim_start().chars().take_while(|&c| c == '`').count();
        match open {
            Some(fence) if ticks >= fence => open = None,
            Some(_) => {}
            None if ticks >= 3 => open = Some(ticks),
            None => {
                let bare = line
                    .replace("\\\\", "")
                    .replace("\\<", "")
                    .replace("\\[", "")
                    .replace("\\|", "");
                assert!(!bare.contains(['<', '[']), "{line}");
                assert!([0, 5].contains(&bare.matches('|').count()), "{line}");
            }
        }
    }
    assert_eq!(open, None);
}

/// The lines that the runner would obey.
fn commands(log: &str) -> Vec<&str> {
    let (first, rest) = log.split_once('\n').unwrap();
    let resume = format!("::{}::\n", first.strip_prefix("::stop-commands::").unwrap());
    rest.split_once(&resume).unwrap().1.lines().collect()
}

#[test]
fn github_annotates_the_students_lines() {
    let log = render(Format::Github, &mixed(), false);
    let heads = Vec::from_iter(
        commands(&log)
            .into_iter()
            .map(|line| line.split_once(",title").unwrap().0),
    );
    assert_eq!(
        heads,
        [
            "::error file=peterson.rs,line=3",
            "::notice file=peterson.rs,line=3",
            "::error file=other/peterson.rs,line=2"
        ]
    );
}

#[test]
fn a_students_text_cannot_issue_a_workflow_command() {
    let log = render(Format::Github, &hostile(), false);
    let commands = commands(&log);
    // A failure, one without points, the review, the advice, and two errors.
    assert_eq!(commands.len(), 6, "{commands:#?}");
    for command in commands {
        let properties = command[2..].split_once("::").unwrap().0;
        assert!(
            properties.contains(",title=") && !command.contains("##["),
            "{command}"
        );
    }
    assert_ne!(
        log.lines().next(),
        render(Format::Github, &mixed(), false).lines().next()
    );
}

#[test]
fn the_step_summary_is_appended_to_and_never_passes_its_limit() {
    const LIMIT: usize = 1 << 20;
    let folder = scratch();
    write(folder.path(), "empty.rs", "");
    for (used, expected) in [
        (10, "The file is empty"),
        (LIMIT - 120, "does not fit"),
        (LIMIT - 5, ""),
    ] {
        let path = write(folder.path(), "summary.md", "x".repeat(used));
        let mut command = grade();
        command
            .current_dir(folder.path())
            .env("GITHUB_STEP_SUMMARY", &path);
        expect(
            &command
                .args(["check", "empty.rs", "--format", "github"])
                .output()
                .unwrap(),
            1,
        );
        let summary = std::fs::read_to_string(&path).unwrap();
        assert!(summary.starts_with(&"x".repeat(used)) && summary.len() <= LIMIT);
        assert!(summary[used..].contains(expected), "{}", &summary[used..]);
    }
}
