//! The order of the stages, and the report that their results make.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow};

use super::options::Options;
use super::subject::Subject;
use super::{
    advice, family, generality, hardware, memory_ordering, notes, rubric, rules, scorecard,
};
use crate::engine::{Claim, Fail};
use crate::exercise::Exercise;
use crate::model::{CheckId, FailureKind};
use crate::report::{Report, ReportError};
use crate::submission::Source;

/// Grades a submission. An error means that the grader could not do its job.
pub fn grade(source: &Source, exercise: &Exercise, options: &Options) -> Result<Report> {
    // A panic here must not take the rest of a class with it.
    let graded = catch_unwind(AssertUnwindSafe(|| {
        run(&Subject::build(source, exercise, options)?)
    }));
    exercise.rulebook()?.soundness()?;
    let mut report =
        match graded.map_err(|_| anyhow!("internal error while grading {}", source.name))? {
            Ok(report) => report,
            Err(Fail::Student(failure)) => {
                Report::unjudged(&exercise.id, &source.name, exercise.max_score(), failure)
            }
            Err(Fail::Grader(error)) => return Err(error),
        };
    if report
        .error
        .as_ref()
        .is_some_and(|error| error.failure.kind == FailureKind::Crash)
    {
        report.needs_review = true;
        report.notes.push(
            "A crash can also be the machine's fault, so a person should look at this.".into(),
        );
    }
    Ok(Report {
        seed: options.seed,
        source: source.text.clone(),
        ..report
    })
}

fn run(subject: &Subject) -> Result<Report, Fail> {
    let (exercise, options, name) = (&subject.exercise, &subject.options, &subject.source.name);
    let engine = &mut subject.engine();
    let mut report = Report::blank(&exercise.id, name, exercise.max_score());

    let family = match family::judge(subject, engine)? {
        ControlFlow::Continue(family) => family,
        ControlFlow::Break(crash) => {
            let error = |failure| ReportError::new(name, failure, Some(crash.witness));
            report.error = crash.failure.map(error);
            return Ok(report);
        }
    };
    // Code that is stuck, or may be, need not have come to everything that it would do.
    if family.is_safe()
        && family.is_free_of(Claim::NoProgress)
        && let Some(failure) = rules::unused(&exercise.rules, &family.judged)
    {
        return Err(Fail::Student(failure));
    }

    report.checks = scorecard::checks(exercise, &family);
    if exercise.includes(CheckId::MemoryOrdering) {
        report
            .checks
            .push(memory_ordering::check(subject, &family, engine)?);
    }
    if exercise.includes(CheckId::Generality) {
        report
            .checks
            .push(generality::check(subject, &family, engine)?);
    }
    notes::add(subject, &family, engine, &mut report)?;
    rubric::mark(exercise, &family, &mut report);
    if options.advice {
        advice::give(subject, &family, engine, &mut report)?;
    }
    if options.real_threads {
        hardware::run(subject, &mut report)?;
    }
    Ok(report)
}
