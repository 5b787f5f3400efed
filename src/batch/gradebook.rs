//! Puts marks into the instructor's own Canvas gradebook or Moodle worksheet.
//!
//! Only the cells of students who match beyond doubt are changed. Everyone else is listed.

mod canvas;
mod matching;
mod moodle;

use std::path::Path;

use anyhow::{Result, bail, ensure};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::files;
use super::find::Platform;
use super::grades::{self, Mark, Marks};
use super::sheet::{Sheet, inert, is_title, number};

#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Use the marks of this exercise instead of the totals.
    pub exercise: Option<String>,
    /// The title of the column to fill.
    pub column: Option<String>,
    /// Add that column instead of looking for it.
    pub add_column: bool,
    pub feedback_column: Option<String>,
    /// What full marks are worth. None takes it from the file.
    pub points: Option<f64>,
    /// Give 0 to those who handed in nothing and have no mark yet.
    pub zero_absent: bool,
    pub code_page: Option<&'static Encoding>,
}

/// What was done. The lists hold names, some with a remark.
#[derive(Debug, Default)]
pub struct Filled {
    pub column: String,
    pub count: usize,
    pub notes: Vec<String>,
    /// Have a mark and no row.
    pub unmatched: Vec<String>,
    /// Have a row and no mark.
    pub absent: Vec<String>,
    /// Have both, but the cell was left as it was.
    pub held_back: Vec<String>,
    /// Had another mark before.
    pub replaced: Vec<String>,
    /// Were filled in, and need review.
    pub to_review: Vec<String>,
}

/// A platform's table, with its parts identified.
struct Book {
    platform: Platform,
    sheet: Sheet,
    people: Vec<Person>,
    grade_column: usize,
    feedback_column: Option<usize>,
    /// The cell that says what full marks are worth. It may be empty.
    maximum: String,
}

#[derive(Default)]
struct Person {
    row: usize,
    name: String,
    /// The id that the platform also puts in the names of a download.
    id: String,
    /// Logins, student numbers and addresses.
    aliases: Vec<String>,
    /// The cells that may name the person's team.
    teams: Vec<String>,
}

pub fn canvas(
    results: &Path,
    gradebook: &Path,
    output: &Path,
    request: &Request,
) -> Result<Filled> {
    let marks = grades::read(results, request.exercise.as_deref())?;
    let book = canvas::open(gradebook, request, &marks.exercises)?;
    let unusual = book.sheet.encoding != UTF_8 || !b",;".contains(&book.sheet.separator);
    let mut filled = book.fill(&marks, output, request)?;
    if unusual {
        filled.notes.push("The file keeps its encoding and separator. If Canvas refuses it, save it as CSV UTF-8.".into());
    }
    Ok(filled)
}

pub fn moodle(
    results: &Path,
    worksheet: &Path,
    output: &Path,
    request: &Request,
) -> Result<Filled> {
    let marks = grades::read(results, request.exercise.as_deref())?;
    moodle::open(worksheet, request)?.fill(&marks, output, request)
}

impl Book {
    fn fill(
        mut self,
        Marks { marks, .. }: &Marks,
        output: &Path,
        request: &Request,
    ) -> Result<Filled> {
        let mut filled = Filled {
            column: self.sheet.header[self.grade_column].trim().into(),
            ..Filled::default()
        };
        let owners = matching::owners(self.platform, &self.people, marks);
        for (index, mark) in marks.iter().enumerate() {
            if !owners.iter().any(|claims| claims.contains(&index)) {
                filled
                    .unmatched
                    .push(labelled(&mark.student.name, &mark.student.id));
            }
        }
        ensure!(
            filled.unmatched.len() < marks.len(),
            "none of the {} graded students is in this file: is it for the same course and assignment?",
            marks.len()
        );

        let points = request
            .points
            .map_or_else(|| self.points(), |points| Ok(Some(points)))?;
        let max_score = marks[0].max_score;
        filled.notes.extend(match points {
            None => Some(format!(
                "The sheet gives no maximum, so the marks are out of {max_score}."
            )),
            Some(points) if points == max_score => None,
            Some(points) => Some(format!("Marks out of {max_score} were scaled to {points}.")),
        });
        if self.sheet.encoding == WINDOWS_1252
            && request.code_page.is_none()
            && !filled.unmatched.is_empty()
        {
            let advice = "The sheet is not valid UTF-8, and was read as Windows-1252. If names did not \
                          match for that reason, name its code page with --encoding.";
            filled.notes.push(advice.into());
        }
        // Someone who looks absent may be one of those who did not match.
        if request.zero_absent && !filled.unmatched.is_empty() {
            bail!(
                "--zero-absent needs every mark to match a row, and these do not: {:?}",
                filled.unmatched
            );
        }
        let comma = self.has_decimal_comma();
        for (person, claims) in std::mem::take(&mut self.people).iter().zip(owners) {
            let who = labelled(&person.name, &person.id);
            let old = self
                .sheet
                .cell(person.row, Some(self.grade_column))
                .to_owned();
            let mark = match claims[..] {
                [] => {
                    if request.zero_absent && old.is_empty() {
                        self.sheet.rows[person.row][self.grade_column] = "0".into();
                    }
                    filled.absent.push(who);
                    continue;
                }
                [only] => &marks[only],
                _ => {
                    filled
                        .held_back
                        .push(format!("{who}: matches {} results", claims.len()));
                    continue;
                }
            };
            let excused = old.eq_ignore_ascii_case("EX").then_some("excused");
            if let Some(reason) = excused.or(mark.unsettled.map(|status| status.id())) {
                filled.held_back.push(format!("{who}: {reason}"));
                continue;
            }
            let score = points.map_or(mark.score, |points| mark.score / mark.max_score * points);
            let score = (score * 100.0).round() / 100.0;
            if !old.is_empty() && number(&old) != Some(score) {
                filled.replaced.push(format!("{who}: {old} is now {score}"));
            }
            filled.to_review.extend(mark.needs_review.then_some(who));
            filled.count += 1;
            self.set(person.row, score, comma, mark);
        }
        files::write(output, self.sheet.to_bytes()?)?;
        Ok(filled)
    }

    fn points(&self) -> Result<Option<f64>> {
        match (&*self.maximum, number(&self.maximum)) {
            ("", _) | (_, Some(0.0)) => Ok(None),
            // Neither platform writes three decimals, so `1,000` may well be a thousand.
            (cell, Some(points @ 0.0..))
                if cell.rfind([',', '.']).is_none_or(|at| cell.len() - at != 4) =>
            {
                Ok(Some(points))
            }
            (cell, _) => bail!("cannot tell what a maximum of {cell:?} is: give it with --points"),
        }
    }

    fn set(&mut self, row: usize, score: f64, decimal_comma: bool, mark: &Mark) {
        let cells = &mut self.sheet.rows[row];
        let score = score.to_string();
        cells[self.grade_column] = if decimal_comma {
            score.replace('.', ",")
        } else {
            score
        };
        let Some(column) = self.feedback_column else {
            return;
        };
        // A comment of the instructor's own stays. Moodle shows comments as HTML.
        let old = cells[column].trim();
        if old.is_empty() || old.starts_with(FEEDBACK_PREFIX) {
            let failures = mark.failures.replace('&', "&amp;").replace('<', "&lt;");
            let text = format!(
                "{FEEDBACK_PREFIX}{} of {}. {failures}",
                mark.score, mark.max_score
            );
            cells[column] = inert(text.trim_end());
        }
    }

    /// Goes by the numbers that are already in the columns of marks.
    fn has_decimal_comma(&self) -> bool {
        let cells = self
            .sheet
            .rows
            .iter()
            .flat_map(|row| &row[self.grade_column..]);
        let mut decimals = cells.filter(|cell| number(cell).is_some() && cell.contains([',', '.']));
        decimals.next().is_some_and(|cell| cell.contains(','))
    }
}

const FEEDBACK_PREFIX: &str = "Graded automatically: ";

fn labelled(name: &str, id: &str) -> String {
    match id {
        "" => name.into(),
        _ => format!("{name} ({id})"),
    }
}

/// The column with this title, or an error that lists the titles.
fn named_column(sheet: &Sheet, title: &str) -> Result<usize> {
    match sheet.header.iter().position(|cell| is_title(cell, title)) {
        Some(column) => Ok(column),
        None => bail!("there is no column {title:?}, only {:?}", sheet.header),
    }
}
