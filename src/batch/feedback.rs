//! The files that are handed back to one student. They tell nothing of anyone else.

use anyhow::Result;
use serde::Serialize;

use super::Row;
use super::find::Identity;
use crate::report::{self, Format, Report, SCHEMA, printable_line};

pub const FILES: [&str; 3] = ["report.json", "report.txt", "report.html"];

/// What `grade check --format json` writes, with more fields.
#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    student: &'a Identity,
    score: u32,
    max_score: u32,
    confined: bool,
    /// For each report, the file as the student named it.
    handed_in: Vec<Option<&'a str>>,
    reports: &'a [Report],
}

/// The contents of [`FILES`].
pub fn render(row: &Row, reports: &[Report], confined: bool) -> Result<[Vec<u8>; 3]> {
    let mut json = serde_json::to_vec_pretty(&Document {
        schema: SCHEMA,
        student: &row.student,
        score: row.score(),
        max_score: row.max_score(),
        confined,
        handed_in: row.answers.iter().map(|it| it.file.as_deref()).collect(),
        reports,
    })?;
    json.push(b'\n');
    let text = format!(
        "{}: {}/{}\n\n{}",
        printable_line(&row.student.name),
        row.score(),
        row.max_score(),
        report::render(Format::Text, reports, false)
    );
    let html = report::render(Format::Html, reports, false);
    Ok([json, text.into(), html.into()])
}
