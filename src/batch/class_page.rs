//! The instructor's page on a whole class. It has no script, and the template escapes every value.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use anyhow::Result;
use minijinja::{Environment, Value, context};

use super::output::{STUDENTS, Summary};
use super::{Outcome, Row, Shard, grades};
use crate::report::printable_line;

pub fn render(summary: &Summary) -> Result<String> {
    let Summary { rows, settings, .. } = summary;
    let students: Vec<Value> = rows.iter().zip(grades::names(rows)).map(student).collect();
    let exercises: Vec<_> = settings.exercises.iter().map(|it| it.id.clone()).collect();
    let count = |outcome| rows.iter().filter(|row| row.outcome() == outcome).count();

    let mut templates = Environment::new();
    templates.add_template("class.html", include_str!("class_page/class.html"))?;
    Ok(templates.get_template("class.html")?.render(context! {
        exercises,
        shard => (summary.shard != Shard::WHOLE).then(|| summary.shard.to_string()),
        confined => settings.confined,
        notes => lines(&summary.notes),
        max_score => settings.exercises.iter().map(|it| it.max_score).sum::<u32>(),
        median => median(rows).map(|median| median.to_string()),
        passed => count(Outcome::Passed),
        missing => count(Outcome::Missing),
        bins => distribution(rows),
        failures => commonest_failures(rows, &students),
        students,
        version => settings.grade_version.clone(),
        seed => settings.seed,
    })?)
}

fn lines(texts: &[String]) -> Vec<String> {
    texts.iter().map(|text| printable_line(text)).collect()
}

fn student((row, name): (&Row, String)) -> Value {
    context! {
        name => printable_line(&name),
        link => format!("{STUDENTS}/{}/report.html", row.folder),
        late => row.student.late,
        score => row.score(),
        scores => row.answers.iter().map(|answer| answer.score).collect::<Vec<_>>(),
        status => row.outcome().id(),
        failures => row.list(|answer| &answer.failures),
        review => lines(&row.list(|answer| &answer.review)),
    }
}

/// The rows that have a mark for something that was handed in.
fn marked(rows: &[Row]) -> impl Iterator<Item = &Row> {
    rows.iter().filter(|row| row.outcome() < Outcome::Missing)
}

fn median(rows: &[Row]) -> Option<f64> {
    let mut scores: Vec<u32> = marked(rows).map(Row::score).collect();
    scores.sort_unstable();
    let (high, low) = (
        scores.get(scores.len() / 2)?,
        scores[(scores.len() - 1) / 2],
    );
    Some(f64::from(low + high) / 2.0)
}

/// A bin for each tenth of the maximum, and one for full marks.
fn distribution(rows: &[Row]) -> Vec<Value> {
    let mut counts = [0_usize; 11];
    for row in marked(rows) {
        let tenths = u64::from(row.score()) * 10 / u64::from(row.max_score().max(1));
        counts[tenths.min(10) as usize] += 1;
    }
    let tallest = counts.into_iter().fold(1, usize::max);
    let bin = |(tenths, count): (usize, usize)| {
        let label = match tenths {
            10 => "100".into(),
            _ => format!("{}–{}", 10 * tenths, 10 * tenths + 9),
        };
        context! { label, count, percent => (100 * count).div_ceil(tallest) }
    };
    counts.into_iter().enumerate().map(bin).collect()
}

fn commonest_failures(rows: &[Row], students: &[Value]) -> Vec<Value> {
    let mut by_failure: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    for (row, student) in rows.iter().zip(students) {
        for failure in row.list(|answer| &answer.failures) {
            by_failure.entry(failure).or_default().push(student.clone());
        }
    }
    let mut failures: Vec<_> = by_failure.into_iter().collect();
    failures.sort_by_key(|(_, students)| Reverse(students.len()));
    let entry = |(title, students): (String, Vec<Value>)| {
        context! { title, percent => (100 * students.len()).div_ceil(rows.len()), students }
    };
    failures.into_iter().take(15).map(entry).collect()
}
