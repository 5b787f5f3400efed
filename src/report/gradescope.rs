//! Gradescope's `results.json`: a test per check.
//!
//! Every format field says `text`, because Gradescope's default reads `Mutex<T>` as HTML.

use serde::Serialize;

use super::{Report, Verdict, json, phrase, printable, printable_line, story, text};

#[derive(Serialize)]
struct Results {
    score: u64,
    output: String,
    output_format: &'static str,
    test_output_format: &'static str,
    test_name_format: &'static str,
    visibility: &'static str,
    extra_data: Extra,
    tests: Vec<Test>,
}

#[derive(Serialize)]
struct Extra {
    needs_review: bool,
}

#[derive(Serialize)]
struct Test {
    name: String,
    number: String,
    /// None for a check without points, which Gradescope shows as information.
    #[serde(flatten)]
    points: Option<Points>,
    #[serde(skip_serializing_if = "Option::is_none")]
    status: Option<&'static str>,
    output: String,
}

#[derive(Serialize)]
struct Points {
    score: u32,
    max_score: u32,
}

pub fn render(reports: &[Report]) -> String {
    let numbered = reports.iter().zip(1..);
    json::to_string(&Results {
        score: reports.iter().map(|report| u64::from(report.score)).sum(),
        output: Vec::from_iter(reports.iter().map(overview)).join("\n\n"),
        output_format: "text",
        test_output_format: "text",
        test_name_format: "text",
        visibility: "visible",
        extra_data: Extra {
            needs_review: reports.iter().any(|report| report.needs_review),
        },
        tests: numbered
            .flat_map(|(report, number)| tests(report, number))
            .collect(),
    })
}

fn overview(report: &Report) -> String {
    let Report {
        exercise,
        score,
        max_score,
        ..
    } = report;
    let mut lines = vec![format!(
        "{exercise}: {score}/{max_score}, {}",
        phrase::status(report)
    )];
    lines.extend(report.needs_review.then(|| phrase::NEEDS_REVIEW.into()));
    lines.extend(report.notes.iter().cloned());
    lines.extend(
        report
            .advice
            .iter()
            .map(|a| format!("Advice, line {}: {}", a.line, a.message)),
    );
    lines.extend(report.real_threads.as_ref().map(phrase::real_threads));
    printable(&lines.join("\n"))
}

fn tests(report: &Report, number: usize) -> Vec<Test> {
    let stories = story::stories(report);
    let name = |title: &str| printable_line(&format!("{}: {title}", report.exercise));
    let mut tests = Vec::new();
    if let Some(story) = stories.iter().find(|story| story.failure.is_some()) {
        // It carries the points that no check is there to carry.
        let carried: u32 = report.checks.iter().map(|check| check.max_points).sum();
        tests.push(Test {
            name: name(&story.heading),
            number: format!("{number}.0"),
            points: Some(Points {
                score: 0,
                max_score: report.max_score.saturating_sub(carried),
            }),
            status: Some("failed"),
            output: text::render_story(story),
        });
    }
    for (check, position) in report.checks.iter().zip(1..) {
        let note = if check.required {
            ""
        } else {
            " (not required)"
        };
        let points = Points {
            score: check.points,
            max_score: check.max_points,
        };
        tests.push(Test {
            name: name(check.id.title()) + note,
            number: format!("{number}.{position}"),
            points: check.required.then_some(points),
            status: match check.verdict {
                Verdict::Pass => Some("passed"),
                Verdict::Fail if check.required => Some("failed"),
                Verdict::Fail | Verdict::Skipped => None,
            },
            output: text::render_check(check, &stories),
        });
    }
    tests
}
