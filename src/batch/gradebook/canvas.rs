//! A gradebook exported from Canvas. No column is added unasked, since each becomes an assignment.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::{Book, Person, Request};
use crate::batch::find::{Platform, words};
use crate::batch::sheet::{Sheet, inert, is_title, number};

const ALIASES: [&str; 4] = ["ID", "SIS User ID", "SIS Login ID", "Integration ID"];
const DETAILS: [&str; 6] = [
    "Student",
    "LastName",
    "FirstName",
    "Root Account",
    "Section",
    "Notes",
];

pub(super) fn open(path: &Path, request: &Request, exercises: &[String]) -> Result<Book> {
    let is_header = |row: &[String], _: &[Vec<String>]| {
        let has = |title| row.iter().any(|cell| is_title(cell, title));
        has("ID") && (has("Student") || has("LastName"))
    };
    let expected = "header with Student and ID, as a gradebook from Canvas does";
    let mut sheet = Sheet::read(path, request.code_page, expected, is_header)?;
    let is_points = |row: &Vec<String>| row.iter().any(|it| is_title(it, "Points Possible"));
    let points_row = sheet.rows.iter().position(is_points);

    let grade_column = match &request.column {
        Some(title) if request.add_column => add_column(&mut sheet, title, points_row, request)?,
        wanted => find_column(&sheet, wanted.as_deref(), exercises)?,
    };
    let people = (0..sheet.rows.len()).filter(|&row| Some(row) != points_row);
    let people = people.map(|row| person(&sheet, row));
    Ok(Book {
        platform: Platform::Canvas,
        // The row of posting policies has neither.
        people: people
            .filter(|it| !it.name.is_empty() || !it.id.is_empty())
            .collect(),
        maximum: sheet
            .cell(points_row.unwrap_or(0), points_row.map(|_| grade_column))
            .into(),
        sheet,
        grade_column,
        feedback_column: None,
    })
}

fn person(sheet: &Sheet, row: usize) -> Person {
    let cell = |title| sheet.cell(row, sheet.column(title));
    let name = match sheet.column("Student") {
        Some(_) => cell("Student").into(),
        None => format!("{}, {}", cell("LastName"), cell("FirstName")),
    };
    Person {
        row,
        name: name.trim_matches([',', ' ']).into(),
        id: cell("ID").trim_end_matches(".0").into(),
        aliases: ALIASES.map(|title| cell(title).into()).into(),
        teams: Vec::new(),
    }
}

fn is_assignment(header: &str) -> bool {
    let is_computed = match &words(header)[..] {
        [.., when, what] => {
            ["current", "final", "override"].contains(&&**when)
                && ["score", "points", "grade", "status"].contains(&&**what)
        }
        words => words.is_empty(),
    };
    !is_computed
        && !ALIASES
            .iter()
            .chain(&DETAILS)
            .any(|it| is_title(header, it))
}

/// The title of an assignment's column, and the id that follows it in brackets.
fn title_and_id(header: &str) -> (&str, &str) {
    let header = header.trim();
    let parts = header.strip_suffix(')').and_then(|it| it.rsplit_once('('));
    parts
        .filter(|(_, id)| number(id).is_some())
        .unwrap_or((header, ""))
}

fn find_column(sheet: &Sheet, wanted: Option<&str>, exercises: &[String]) -> Result<usize> {
    let all: Vec<usize> = (0..sheet.header.len())
        .filter(|&at| is_assignment(&sheet.header[at]))
        .collect();
    let fits = |&column: &usize| {
        let header = &sheet.header[column];
        let (title, id) = title_and_id(header);
        match (wanted, exercises) {
            (Some(wanted), _) => [header, title, id].iter().any(|it| is_title(it, wanted)),
            (None, _) if all.len() == 1 => true,
            (None, [exercise]) => {
                let exercise = words(exercise);
                words(title)
                    .windows(exercise.len().max(1))
                    .any(|run| run == exercise)
            }
            (None, _) => false,
        }
    };
    let fitting: Vec<usize> = all.iter().copied().filter(fits).collect();
    let titles: Vec<_> = all
        .iter()
        .map(|&column| sheet.header[column].trim())
        .collect();
    match (&fitting[..], wanted) {
        (&[column], _) => Ok(column),
        _ if all.is_empty() => {
            bail!("the gradebook has no assignment: add one with --new-column TITLE")
        }
        ([], Some(wanted)) => bail!("the gradebook has no assignment {wanted:?}, only {titles:?}"),
        _ => bail!("say with --column which of these assignments to fill in: {titles:?}"),
    }
}

fn add_column(
    sheet: &mut Sheet,
    title: &str,
    points_row: Option<usize>,
    request: &Request,
) -> Result<usize> {
    ensure!(
        !sheet
            .header
            .iter()
            .any(|header| is_title(title_and_id(header).0, title)),
        "the gradebook already has {title:?}: fill it in with --column"
    );
    sheet.header.push(inert(title));
    for (index, row) in sheet.rows.iter_mut().enumerate() {
        let points = request.points.filter(|_| Some(index) == points_row);
        row.push(points.map_or(String::new(), |points| points.to_string()));
    }
    Ok(sheet.header.len() - 1)
}
