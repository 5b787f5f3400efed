//! `grades.csv`: written from a summary, and read back as marks after an instructor may have edited it.
//!
//! It holds nothing that depends on when or where it was made.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::find::{Identity, Platform};
use super::output::{GRADES, Summary};
use super::sheet::{Sheet, inert, is_title, number};
use super::{Outcome, Row, Shard};

pub fn render(summary: &Summary) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let exercises = summary.settings.exercises.iter();
    let exercises = exercises.map(|it| format!("{} (of {})", it.id, it.max_score));
    let first = ["student", "score", "max_score", "status", "needs_review"];
    let last = [
        "failures", "review", "platform", "id", "email", "late", "confined", "report",
    ];
    let header = first
        .map(String::from)
        .into_iter()
        .chain(exercises)
        .chain(last.map(String::from));
    writer.write_record(header.map(|cell| inert(&cell)))?;

    for (row, name) in summary.rows.iter().zip(names(&summary.rows)) {
        let mut cells = vec![
            name,
            row.score().to_string(),
            row.max_score().to_string(),
            row.outcome().id().into(),
            row.needs_review().to_string(),
        ];
        cells.extend(row.answers.iter().map(|answer| answer.score.to_string()));
        cells.extend([
            row.list(|answer| &answer.failures).join("; "),
            row.list(|answer| &answer.review).join(" "),
            row.student.platform.map_or("", Platform::id).into(),
            row.student.id.clone(),
            row.student.email.clone(),
            row.student.late.to_string(),
            summary.settings.confined.to_string(),
            format!("{}/{}", super::output::STUDENTS, row.folder),
        ]);
        writer.write_record(cells.iter().map(|cell| inert(cell)))?;
    }
    Ok(writer.into_inner()?)
}

/// The students' names, with an id added where two share one.
pub fn names(rows: &[Row]) -> Vec<String> {
    let mut uses: HashMap<&str, usize> = HashMap::new();
    for row in rows {
        *uses.entry(&row.student.name).or_default() += 1;
    }
    let name = |Row { student, .. }: &Row| {
        let id = [&student.id, &student.email]
            .into_iter()
            .find(|it| !it.is_empty());
        match id.filter(|_| uses[&*student.name] > 1) {
            Some(id) => format!("{} ({id})", student.name),
            None => student.name.clone(),
        }
    };
    rows.iter().map(name).collect()
}

/// One row of `grades.csv`.
pub struct Mark {
    pub student: Identity,
    pub score: f64,
    pub max_score: f64,
    pub failures: String,
    pub needs_review: bool,
    /// The status, if it says that the score is not yet a mark.
    pub unsettled: Option<Outcome>,
}

pub struct Marks {
    pub marks: Vec<Mark>,
    /// The exercises that the scores are for.
    pub exercises: Vec<String>,
}

/// Reads a folder of results, or its `grades.csv`. The marks are the totals, or those of `exercise`.
pub fn read(results: &Path, exercise: Option<&str>) -> Result<Marks> {
    let mut path = results.to_owned();
    if results.is_dir() {
        path.push(GRADES);
        if let Some(Summary {
            finished, shard, ..
        }) = Summary::read(results)?
        {
            let shown = results.display();
            ensure!(
                finished,
                "the run into {shown} is unfinished: run the same grade batch again"
            );
            ensure!(
                shard == Shard::WHOLE,
                "{shown} is only shard {shard}: use grade merge first"
            );
        }
    }
    let is_header = |row: &[String], _: &[Vec<String>]| {
        ["student", "score", "max_score"]
            .iter()
            .all(|title| row.iter().any(|it| is_title(it, title)))
    };
    let sheet = Sheet::read(
        &path,
        None,
        "header with student, score and max_score",
        is_header,
    )?;
    ensure!(!sheet.rows.is_empty(), "{} holds no marks", path.display());
    let mut columns: Vec<(&str, usize, &str)> = (sheet.header.iter().enumerate())
        .filter_map(|(at, title)| {
            let (id, rest) = title.trim().strip_suffix(')')?.split_once(" (")?;
            Some((id, at, rest.split_once(' ')?.1))
        })
        .collect();
    let mut only = None;
    if let Some(wanted) = exercise {
        let ids: Vec<_> = columns.iter().map(|column| column.0).collect();
        columns.retain(|column| is_title(column.0, wanted));
        let [column] = columns[..] else {
            bail!(
                "{} has no marks for {wanted}, only for: {}",
                path.display(),
                ids.join(", ")
            );
        };
        only = Some(column);
    }
    let marks = (0..sheet.rows.len()).map(|row| mark(&sheet, row, only));
    let marks: Result<_> = marks.collect();
    Ok(Marks {
        marks: marks.with_context(|| format!("cannot read {}", path.display()))?,
        exercises: columns.iter().map(|column| column.0.into()).collect(),
    })
}

fn mark(sheet: &Sheet, row: usize, only: Option<(&str, usize, &str)>) -> Result<Mark> {
    let cell = |title: &str| sheet.cell(row, sheet.column(title));
    let text = |title: &str| cell(title).trim_start_matches('\'').to_owned();
    let (score, max_score) = match only {
        Some((_, at, max)) => (sheet.cell(row, Some(at)), max),
        None => (cell("score"), cell("max_score")),
    };
    let (id, email, name) = (text("id"), text("email"), text("student"));
    let name = [&id, &email]
        .iter()
        .find_map(|id| name.strip_suffix(&format!(" ({id})")))
        .unwrap_or(&name);
    let (Some(score @ 0.0..), Some(max_score @ f64::MIN_POSITIVE..)) =
        (number(score), number(max_score))
    else {
        bail!("{name:?} has {score:?} out of {max_score:?}, which is not a mark");
    };
    let failures = text("failures");
    let failures = match only.map(|(id, ..)| format!("{id}: ")) {
        Some(prefix) if failures.contains(": ") => {
            let own = failures
                .split("; ")
                .filter_map(|it| it.strip_prefix(&prefix));
            own.collect::<Vec<_>>().join("; ")
        }
        _ => failures,
    };
    let platforms = [Platform::Canvas, Platform::Moodle, Platform::Gradescope];
    let unsettled = [Outcome::Ambiguous, Outcome::Ungraded];
    Ok(Mark {
        student: Identity {
            name: name.into(),
            // A spreadsheet may have saved it as a decimal.
            id: id.trim_end_matches(".0").into(),
            email,
            platform: platforms
                .into_iter()
                .find(|it| is_title(cell("platform"), it.id())),
            late: is_title(cell("late"), "true"),
        },
        score,
        max_score,
        failures,
        // A spreadsheet may translate `true` and `false`.
        needs_review: !cell("review").is_empty() && !is_title(cell("needs_review"), "false"),
        unsettled: unsettled
            .into_iter()
            .find(|it| is_title(cell("status"), it.id())),
    })
}
