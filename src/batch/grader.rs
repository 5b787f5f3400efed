//! One student's work on one exercise, to a report whatever happens.
//!
//! A file is graded under the exercise's own file name, so that the report on identical files is the
//! same and tells nothing of whoever handed it in first.

use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow, bail};

use super::find::{Candidate, Choice, Wanted, Work, list};
use super::likeness;
use super::outcome::{Answer, Chosen, Outcome, Trace, failures, print_of};
use crate::exercise::{Catalog, Exercise};
use crate::grading::{self, Options};
use crate::model::{Failure, FailureKind};
use crate::report::Report;
use crate::submission::Source;

/// Grading parses the student's source, which recurses as deep as the source nests.
pub const STACK_BYTES: usize = 256 << 20;

/// The characters of an error that fit a row of the class page.
const LONGEST_CAUSE: usize = 160;

/// A report before it is known whether it is the final one.
pub struct Judged {
    pub report: Report,
    outcome: Outcome,
    file: Option<String>,
    review: Vec<String>,
}

/// Finds the answer to an exercise, and has `grade` grade its bytes.
///
/// `chosen` names the file that the instructor wants graded.
pub fn judge(
    work: &Work,
    wanted: Wanted,
    chosen: Option<&str>,
    grade: impl FnOnce(&[u8]) -> Result<Report>,
) -> Judged {
    let exercise = wanted.exercise;
    let name = exercise.answer_name();
    if let Some(refusal) = &work.refusal {
        let failure =
            Failure::new(FailureKind::Unreadable, refusal).help(format!("Hand in {name} alone."));
        return Judged::without(exercise, Outcome::Error, failure).doubted(Some(refusal.clone()));
    }
    let choice = match chosen.and_then(|name| work.file_called(name)) {
        Some(file) => Choice::One { file, doubt: None },
        None => work.choose(wanted),
    };
    let (file, doubt) = match choice {
        Choice::One { file, doubt } => (file, doubt),
        Choice::Several(files) => {
            let message = format!("Several different files could be {name}: {}.", list(&files));
            let failure = Failure::new(FailureKind::Missing, &message)
                .help("None was graded. Keep the one that is meant, and remove the others.");
            return Judged::without(exercise, Outcome::Ambiguous, failure).doubted(Some(message));
        }
        Choice::Nothing(near) => {
            let mut clues = work.unopened.clone();
            if !near.is_empty() {
                clues.push(format!(
                    "Not graded, for lack of that name: {}.",
                    list(&near)
                ));
            }
            if work.candidates.is_empty() && !work.others.is_empty() {
                clues.push(format!("Found instead: {}.", work.others.join(", ")));
            }
            let message = format!("There is no {name}. {}", clues.join(" "))
                .trim_end()
                .to_owned();
            let failure = Failure::new(FailureKind::Missing, &message);
            let doubt = (!clues.is_empty()).then_some(message);
            return Judged::without(exercise, Outcome::Missing, failure).doubted(doubt);
        }
    };

    let mut judged = match file.bytes.as_deref().map(grade) {
        Ok(Ok(report)) => Judged::from(report),
        Ok(Err(error)) => Judged::ungraded(exercise, &format!("The grader failed: {error:#}")),
        Err(reason) => {
            let failure = Failure::new(FailureKind::Unreadable, reason);
            Judged::without(exercise, Outcome::Error, failure).doubted(Some(reason.clone()))
        }
    };
    if file.path.rsplit('/').next() != Some(&name) && doubt.is_none() {
        judged
            .report
            .notes
            .push(format!("{} was graded as {name}.", file.path));
    }
    judged.file = Some(file.path.clone());
    let unopened = Some(work.unopened.join(" ")).filter(|it| !it.is_empty());
    let falls_short = judged.outcome != Outcome::Passed;
    judged
        .doubted(doubt)
        .doubted(unopened.filter(|_| falls_short))
}

/// What to remember of the answer that got this report. `starter` is the shape of the exercise's starter.
pub fn trace(
    work: &Work,
    wanted: Wanted,
    chosen: Option<&str>,
    report: &Report,
    starter: Option<&String>,
) -> Trace {
    let found = chosen.and_then(|name| work.file_called(name));
    // The choice has no part in the fingerprint, or making one would count as a new submission.
    let files: Vec<&Candidate> = match work.choose(wanted) {
        Choice::One { file, doubt: None } => vec![file],
        Choice::Several(files) => files,
        _ if wanted.alone => work.candidates.iter().collect(),
        Choice::One { file, .. } => vec![file],
        Choice::Nothing(near) => near,
    };
    let contents = |file: &Candidate| match &file.bytes {
        Ok(bytes) => Source::decode("", bytes).map_or(bytes.clone(), |it| it.text.into()),
        Err(reason) => reason.clone().into(),
    };
    let contents: Vec<Vec<u8>> = files.into_iter().map(contents).collect();

    let error = report.error.as_ref().map(|error| &error.failure);
    let shape = likeness::shape(wanted.exercise.language(), &report.source, error.is_none());
    let is_own_code = |shape: &String| wanted.exercise.goal.is_none() && starter != Some(shape);
    let cause = error.and_then(|it| it.message.lines().find(|line| !line.trim().is_empty()));
    Trace {
        submission: print_of(contents.iter().map(Vec::as_slice)),
        shape: shape.filter(is_own_code),
        cause: cause.map(|line| line.chars().take(LONGEST_CAUSE).collect()),
        choice: chosen.map(|name| Chosen {
            wanted: name.into(),
            was_found: found.is_some(),
        }),
    }
}

impl From<Report> for Judged {
    fn from(report: Report) -> Self {
        let mut review = if report.needs_review {
            report.notes.clone()
        } else {
            Vec::new()
        };
        let error = report.error.as_ref().map(|error| &error.failure);
        review.extend(
            error
                .filter(|it| it.kind == FailureKind::Crash)
                .map(|it| it.message.clone()),
        );
        if report.needs_review && review.is_empty() {
            review.push("The report asks for a review.".into());
        }
        Self {
            outcome: Outcome::of(&report),
            report,
            file: None,
            review,
        }
    }
}

impl Judged {
    fn without(exercise: &Exercise, outcome: Outcome, failure: Failure) -> Self {
        Self {
            report: unjudged(exercise, failure),
            outcome,
            file: None,
            review: Vec::new(),
        }
    }

    /// The result when the grader is at fault.
    pub fn ungraded(exercise: &Exercise, reason: &str) -> Self {
        let failure = Failure::new(FailureKind::Crash, reason)
            .help("This says nothing about the submission. Tell the instructor.");
        Self::without(exercise, Outcome::Ungraded, failure).doubted(Some(reason.into()))
    }

    /// Adds a reason for a person to look at the result.
    pub fn doubted(mut self, reason: Option<String>) -> Self {
        let told = self
            .report
            .error
            .as_ref()
            .map(|error| &error.failure.message);
        if reason.as_ref() != told {
            self.report.notes.extend(reason.clone());
        }
        self.review.extend(reason);
        self
    }

    pub fn finish(mut self) -> (Report, Answer) {
        self.report.needs_review = !self.review.is_empty();
        let answer = Answer {
            exercise: self.report.exercise.clone(),
            file: self.file,
            outcome: self.outcome,
            score: self.report.score,
            max_score: self.report.max_score,
            failures: failures(&self.report, self.outcome),
            review: self.review,
        };
        (self.report, answer)
    }
}

fn unjudged(exercise: &Exercise, failure: Failure) -> Report {
    Report::unjudged(
        &exercise.id,
        &exercise.answer_name(),
        exercise.max_score(),
        failure,
    )
}

/// Grades a file. A panic of the grader's is an error like any other, and spares the rest of the class.
pub fn grade(bytes: &[u8], exercise: &Exercise, options: &Options) -> Result<Report> {
    let source = match Source::decode(&exercise.answer_name(), bytes) {
        Ok(source) => source,
        Err(failure) => return Ok(unjudged(exercise, failure)),
    };
    let attempt = || match exercise.goal {
        Some(_) => grading::break_it::grade(&source.name, &source.text, exercise, options),
        None => grading::grade(&source, exercise, options),
    };
    catch_unwind(AssertUnwindSafe(attempt)).unwrap_or_else(|_| Err(anyhow!("it panicked")))
}

/// Compiles and runs a known file, so that a broken toolchain is never taken for a student's mistake.
pub fn check_toolchain(options: &Options) -> Result<()> {
    let source = Source {
        name: "trial.rs".into(),
        text: include_str!("grader/trial.rs").into(),
    };
    let built_in = Catalog::load(None)?;
    if let Err(failure) = grading::Player::open(&source, built_in.fallback(), options)? {
        let how = if options.build.confine {
            " under confinement"
        } else {
            ""
        };
        bail!(
            "a trial file does not compile and run{how}: {}",
            failure.message
        );
    }
    crate::doctor::ensure(options)
}
