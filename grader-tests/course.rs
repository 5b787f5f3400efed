//! What each exercise of the course must catch or show.
//!
//! `grade dev check` proves that references pass and that known-wrong files fail the check they name.
//! These tests go further, and pin down which fault is found and what the student is told.

mod classic;
mod locks;
mod meetings;
mod memory;
mod problems;
mod races;
mod reports;
mod rules;
mod shortcuts;
mod sleeping;

use dijkstra_grade::model::{CheckId, Fault};
use dijkstra_grade::report::{Check, Format, Report, Verdict, Witness, render};

use crate::support::{check, repository};

/// A report, with assertions that print it when they fail.
struct Graded(Report);

/// Grades `grader-tests/wrong/<exercise>/<name>.rs`.
fn wrong(exercise: &str, name: &str) -> Graded {
    graded("grader-tests/wrong", exercise, name, &[])
}

/// As [`wrong`], at one thread count.
fn wrong_at(threads: usize, exercise: &str, name: &str) -> Graded {
    let flags = ["--threads", &threads.to_string()];
    graded("grader-tests/wrong", exercise, name, &flags)
}

/// Grades `reference/<exercise>/<name>.rs`.
fn reference(exercise: &str, name: &str) -> Graded {
    graded("reference", exercise, name, &[])
}

fn graded(folder: &str, exercise: &str, name: &str, flags: &[&str]) -> Graded {
    let file = repository(&format!("{folder}/{exercise}/{name}.rs"));
    let mut report = check(&file, &[&["--exercise", exercise], flags].concat());
    report.file = format!("{exercise}.rs");
    Graded(report)
}

impl Graded {
    fn text(&self) -> String {
        render(Format::Text, std::slice::from_ref(&self.0), false)
    }

    #[track_caller]
    fn check(&self, id: CheckId, verdict: Verdict) -> &Check {
        let check = self.0.check(id).filter(|check| check.verdict == verdict);
        check.unwrap_or_else(|| panic!("{id:?} is not {verdict:?}:\n{}", self.text()))
    }

    #[track_caller]
    fn passes(&self, ids: &[CheckId]) -> &Self {
        for &id in ids {
            self.check(id, Verdict::Pass);
        }
        self
    }

    /// The witness of a failed check, which must show this fault.
    #[track_caller]
    fn shows(&self, id: CheckId, fault: Fault) -> &Witness {
        let witness = self.check(id, Verdict::Fail).witness.as_ref();
        let witness = witness.filter(|witness| witness.faults.contains(&fault));
        witness.unwrap_or_else(|| panic!("{id:?} does not show {fault:?}:\n{}", self.text()))
    }

    /// Asserts that the text report has these words, wherever its lines break.
    #[track_caller]
    fn says(&self, words: &str) -> &Self {
        let text = self.text();
        let flat = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let found = flat.to_lowercase().contains(&words.to_lowercase());
        assert!(found, "{words:?} is not in:\n{text}");
        self
    }

    #[track_caller]
    fn overlaps(&self) -> &Witness {
        assert_eq!(self.0.score, 0);
        self.shows(CheckId::MutualExclusion, Fault::Overlap)
    }

    #[track_caller]
    fn has_wrong_result(&self, words: &str) -> &Witness {
        assert_eq!(self.0.score, 0);
        self.says(words).shows(CheckId::Results, Fault::WrongResult)
    }

    /// Asserts that concurrency fails with these words, and that nothing else is wrong.
    #[track_caller]
    fn lacks_concurrency(&self, goal: &str) {
        let failed = self
            .0
            .checks
            .iter()
            .filter(|c| c.required && c.verdict == Verdict::Fail);
        let failed: Vec<_> = failed.map(|check| check.id).collect();
        assert_eq!(failed, [CheckId::Concurrency], "{}", self.text());
        self.says(goal);
    }
}
