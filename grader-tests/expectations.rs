//! Tables of submissions and what must be true of their reports: see `cases/README.md`.

use dijkstra_grade::report::{Format, Report, Status, render};
use rayon::prelude::*;
use serde_json::Value;

use crate::support::{case, check, grade};

/// Grades every row of `cases/<folder>/expected.tsv`, and replays every failure.
pub fn assert_table_holds(folder: &str) {
    let table = std::fs::read_to_string(case(folder).join("expected.tsv")).unwrap();
    let rows: Vec<Vec<_>> = table
        .lines()
        .skip(1)
        .map(|row| row.split('\t').collect())
        .collect();
    assert!(!rows.is_empty());
    rows.par_iter().for_each(|row| {
        let [file, exercise, flags, conditions] = row[..] else {
            panic!("{row:?}")
        };
        let mut arguments = vec!["--exercise", exercise];
        arguments.extend(flags.split(' ').filter(|flag| *flag != "-"));
        let report = check(&case(folder).join(file), &arguments);
        let text = render(Format::Text, std::slice::from_ref(&report), false);
        for condition in conditions.split(' ') {
            let met = condition.split('|').any(|one| holds(&report, one));
            assert!(met, "{file} does not meet {condition}:\n{text}");
        }
        let pack = arguments.windows(2).find(|pair| pair[0] == "--pack");
        let of_checks = report.checks.iter().map(|check| &check.witness);
        let of_error = report.error.iter().map(|error| &error.witness);
        for witness in of_checks.chain(of_error).flatten() {
            let mut replay = grade();
            replay.args(["replay", &report.file, &witness.schedule]);
            replay.args(&arguments[..2]).args(pack.unwrap_or_default());
            replay.assert().code(1);
        }
    });
}

fn holds(report: &Report, condition: &str) -> bool {
    let json = serde_json::to_value(report).unwrap();
    let field = |id: &str, key: &str| {
        let mut checks = json["checks"].as_array().unwrap().iter();
        checks
            .find(|check| check["id"] == id)
            .map(|check| check[key].clone())
    };
    match condition.split_once('=') {
        None if condition == "review" => report.needs_review,
        None if condition == "passed" => report.status == Status::Passed && !report.needs_review,
        None => json["status"] == condition,
        Some(("error", kind)) => json["error"]["kind"] == kind,
        Some(("says", word)) => (report.error.as_ref()).is_some_and(|it| it.message.contains(word)),
        Some(("score", score)) => report.score == score.parse::<u32>().unwrap(),
        Some(("score<", most)) => report.score <= most.parse().unwrap(),
        Some(("bound", "unbounded")) => {
            field("bounded-waiting", "verdict") == Some("fail".into())
                && field("bounded-waiting", "bound") == Some(Value::Null)
        }
        Some(("bound", bound)) => {
            field("bounded-waiting", "bound") == Some(bound.parse::<u32>().unwrap().into())
        }
        Some((id, value)) => ["verdict", "evidence"]
            .iter()
            .any(|key| field(id, key) == Some(value.into())),
    }
}
