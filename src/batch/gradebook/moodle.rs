//! An offline grading worksheet from Moodle.
//!
//! Its titles are in the instructor's language, so where the English ones are absent the columns are
//! known by what they hold.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::{Book, Person, Request, named_column};
use crate::batch::find::Platform;
use crate::batch::sheet::{Sheet, is_title, number};

pub(super) fn open(path: &Path, request: &Request) -> Result<Book> {
    let is_header = |row: &[String], below: &[Vec<String>]| {
        let leads = below
            .first()
            .is_some_and(|next| next.len() > 2 && participant(&next[0]).is_some());
        row.len() > 2 && (leads || row.iter().any(|cell| is_title(cell, "Identifier")))
    };
    let expected =
        "column of identifiers such as \"Participant 12\", as a worksheet from Moodle does";
    let sheet = Sheet::read(path, request.code_page, expected, is_header)?;
    ensure!(
        sheet.column("Scale").is_none(),
        "the assignment is graded on a scale of words: set it to points in Moodle"
    );

    let maximum = sheet
        .column("Maximum Grade")
        .or_else(|| maximum_column(&sheet));
    let grade_column = match &request.column {
        Some(title) => named_column(&sheet, title)?,
        None => (sheet
            .column("Grade")
            .or(maximum.and_then(|column| column.checked_sub(1))))
        .with_context(|| {
            format!(
                "say with --column which of these is the grade: {:?}",
                sheet.header
            )
        })?,
    };
    let feedback_column = match &request.feedback_column {
        Some(title) => Some(named_column(&sheet, title)?),
        None => sheet.column("Feedback comments"),
    };
    let rows = 0..sheet.rows.len();
    Ok(Book {
        platform: Platform::Moodle,
        people: rows
            .clone()
            .filter_map(|row| person(&sheet, row, grade_column))
            .collect(),
        maximum: rows
            .map(|row| sheet.cell(row, maximum))
            .find(|it| !it.is_empty())
            .unwrap_or("")
            .into(),
        grade_column,
        feedback_column,
        sheet,
    })
}

fn person(sheet: &Sheet, row: usize, grade_column: usize) -> Option<Person> {
    let cell = |column| sheet.cell(row, Some(column));
    let identifier = sheet.column("Identifier").unwrap_or(0);
    // Blind marking leaves out the names.
    let second = if sheet.column("Status") == Some(1) {
        identifier
    } else {
        1
    };
    let name = sheet.column("Full name").unwrap_or(second);
    let details = (0..grade_column).filter(|column| ![identifier, name].contains(column));
    let details: Vec<String> = details.map(|column| cell(column).into()).collect();
    Some(Person {
        row,
        id: participant(cell(identifier))?.into(),
        name: cell(name).into(),
        teams: sheet
            .column("Group")
            .map_or(details.clone(), |group| vec![cell(group).into()]),
        aliases: details,
    })
}

/// The number in `Participant 5512`, in any language.
fn participant(cell: &str) -> Option<&str> {
    let cell = cell.trim();
    let word = cell.trim_end_matches(|c: char| c.is_ascii_digit());
    (word.len() < cell.len() && word.contains(char::is_alphabetic)).then(|| &cell[word.len()..])
}

/// The last column that holds one number throughout, and follows a column of numbers and blanks.
fn maximum_column(sheet: &Sheet) -> Option<usize> {
    (2..sheet.header.len()).rev().find(|&column| {
        let first = sheet.rows.first().and_then(|row| number(&row[column]));
        let fits = |row: &Vec<String>| {
            let grade = row[column - 1].trim();
            number(&row[column]) == first && (grade.is_empty() || number(grade).is_some())
        };
        first.is_some_and(|maximum| maximum > 0.0) && sheet.rows.iter().all(fits)
    })
}
