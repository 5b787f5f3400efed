//! The order of the stages, and the report that their results make.

use super::examine::{Examination, Plan, examine};
use super::subject::{Opened, Subject};
use super::{advice, generality, hardware, memory_ordering, rubric, rules, scorecard};
use crate::criteria::{Claim, Wanted};
use crate::model::{CheckId, Machine, MemoryModel, System};
use crate::remote::Fail;
use crate::report::{Evidence, Report, ReportError, Verdict};

/// See [`Plan::steps`].
pub const SCHEDULER_STEPS: usize = 8_000;

/// One of the exercise's own thread counts, judged under sequential consistency.
pub struct Judged {
    pub system: System,
    pub examination: Examination,
}

pub fn run(subject: &Subject) -> Result<Report, Fail> {
    let exercise = &subject.exercise;
    let mut judged: Vec<Judged> = Vec::new();
    let mut spare = None;
    for threads in subject.counts() {
        subject
            .options
            .announce(&format!("searching {}", scorecard::threads(&[threads])));
        let opened = subject.open(subject.instance(threads, subject.machine()), &mut spare)?;
        let mut claims: Vec<_> = exercise
            .rubric
            .keys()
            .chain(&exercise.report)
            .filter_map(|&check| Claim::of(check))
            .collect();
        // The score and the later stages depend on these, whatever the exercise lists.
        claims.extend([Claim::Overlap, Claim::WrongResult, Claim::NoProgress]);
        claims.retain(|claim| !failed(&judged, *claim));
        claims.sort();
        claims.dedup();
        let mut examination = examine(subject, opened, &plan(subject, claims, threads))?;
        if let Some(crash) = examination.failures.remove(&Claim::Crash)
            && let Some(failure) = crash.failure
        {
            return Ok(Report {
                error: Some(ReportError::new(
                    &subject.source.name,
                    failure,
                    Some(crash.witness),
                )),
                ..blank(subject)
            });
        }
        if let Some(failure) = rules::broken(&exercise.rules, &opened.system, &examination) {
            return Err(Fail::Student(failure));
        }
        let system = System::new(opened.system.instance.clone()).map_err(anyhow::Error::msg)?;
        judged.push(Judged {
            system,
            examination,
        });
    }
    let safe = !failed(&judged, Claim::Overlap) && !failed(&judged, Claim::WrongResult);
    if safe
        && !failed(&judged, Claim::NoProgress)
        && let Some(failure) = rules::unused(&exercise.rules, &judged)
    {
        return Err(Fail::Student(failure));
    }

    let mut report = blank(subject);
    report.checks = scorecard::checks(exercise, &judged);
    if exercise.includes(CheckId::MemoryOrdering) {
        report
            .checks
            .push(memory_ordering::check(subject, &judged, safe, &mut spare)?);
    }
    if exercise.includes(CheckId::Generality) {
        report
            .checks
            .push(generality::check(subject, &judged, &mut spare)?);
    }
    report.notes.extend(outcomes(&judged));
    let starvation = report
        .check(CheckId::StarvationFreedom)
        .filter(|check| check.verdict == Verdict::Pass);
    if starvation.is_some() && judged.iter().any(|one| one.examination.overtakes_grow) {
        report.needs_review = true;
        report.notes.push("A wait gets longer the further a counter may grow, so starvation is not ruled out and a person should look at this.".into());
    }
    if exercise.compare_without_preemption && !safe {
        report
            .notes
            .extend(without_preemption(subject, &judged, &mut spare)?);
    }
    rubric::mark(exercise, &judged, &mut report);
    if subject.options.advice {
        advice::give(subject, &mut report, &mut spare)?;
    }
    drop(spare);
    if subject.options.real_threads {
        hardware::run(subject, &mut report)?;
    }
    Ok(report)
}

pub fn failed(judged: &[Judged], claim: Claim) -> bool {
    judged
        .iter()
        .any(|one| one.examination.failures.contains_key(&claim))
}

pub fn plan(subject: &Subject, claims: Vec<Claim>, threads: usize) -> Plan {
    let bound = subject.exercise.bound.map(|bound| bound.at(threads));
    Plan {
        wanted: Wanted {
            claims,
            bound,
            parallel: subject.options.reductions.parallel,
        },
        model: MemoryModel::Sc,
        max_states: subject.options.max_states.max(1),
        steps: SCHEDULER_STEPS,
    }
}

fn blank(subject: &Subject) -> Report {
    Report::blank(
        &subject.exercise.id,
        &subject.source.name,
        subject.exercise.max_score(),
    )
}

/// The final values that can occur, where there are several.
fn outcomes(judged: &[Judged]) -> Option<String> {
    let examination = judged
        .iter()
        .map(|one| &one.examination)
        .find(|one| one.sights.outcomes.len() > 1)?;
    let values: Vec<_> = examination
        .sights
        .outcomes
        .iter()
        .map(i64::to_string)
        .collect();
    let threads = scorecard::threads(&[examination.threads]);
    Some(format!(
        "With {threads}, the final value can be {}, depending on the schedule.",
        super::story::list(&values, "or")
    ))
}

/// Says so if the fault needs a thread to be interrupted in the middle of a call.
fn without_preemption(
    subject: &Subject,
    judged: &[Judged],
    spare: &mut Option<Opened>,
) -> Result<Option<String>, Fail> {
    for threads in judged.iter().map(|one| one.examination.threads) {
        let opened = subject.open(subject.instance(threads, Machine::Cooperative), spare)?;
        let examination = examine(
            subject,
            opened,
            &plan(subject, vec![Claim::Overlap, Claim::WrongResult], threads),
        )?;
        if !examination.failures.is_empty() || examination.coverage.evidence == Evidence::Sampled {
            return Ok(None);
        }
    }
    Ok(Some("On one processor without preemption this code is safe: the fault needs a switch of threads in the middle of a call.".into()))
}
