//! Generality fails if, at another thread count or on several processors, the code stops or loses a
//! check that it had at the exercise's own counts.

use super::examine::{Confirmed, Examination, Plan, examine};
use super::scorecard::{self, threads};
use super::stages::{self, Judged};
use super::subject::{Opened, Subject};
use crate::criteria::Claim;
use crate::model::{CheckId, Instance, Machine, MemoryModel, System};
use crate::remote::Fail;
use crate::report::{Check, Evidence};

const KEPT: [CheckId; 4] = [
    CheckId::MutualExclusion,
    CheckId::Progress,
    CheckId::StarvationFreedom,
    CheckId::NoBlockingInRemainder,
];
/// Searched up to [`ALWAYS_SEARCHED`], then while graphs promise to be small, and sampled after that.
const COUNTS: [usize; 8] = [1, 2, 3, 4, 5, 8, 16, 32];
const ALWAYS_SEARCHED: usize = 3;
/// The share of the state budget that a further count may be expected to take.
const SHARE: usize = 50;

pub fn check(
    subject: &Subject,
    judged: &[Judged],
    slot: &mut Option<Opened>,
) -> Result<Check, Fail> {
    let had = KEPT
        .into_iter()
        .filter(|&id| subject.exercise.includes(id))
        .filter_map(Claim::of);
    let claims: Vec<_> = had
        .filter(|&claim| !stages::failed(judged, claim))
        .collect();
    let mut tried: Vec<Examination> = Vec::new();
    let mut sizes = Vec::new();
    let several = subject
        .exercise
        .one_processor
        .then(|| subject.instance(subject.counts()[0], Machine::Multiprocessor));
    for instance in several
        .into_iter()
        .chain(COUNTS.map(|count| subject.instance(count, subject.machine())))
    {
        let count = instance.threads;
        if let Some(own) = judged.iter().find(|one| one.system.instance == instance) {
            sizes.push(size(&own.examination));
            continue;
        } else if System::new(instance.clone()).is_err() {
            continue;
        }
        subject
            .options
            .announce(&format!("trying {}", threads(&[count])));
        let mut plan = stages::plan(subject, claims.clone(), count);
        if count > ALWAYS_SEARCHED {
            let share = plan.max_states / SHARE;
            let fits = count <= 5 && predict(&sizes) <= share;
            plan = Plan {
                max_states: if fits { 4 * share } else { 0 },
                ..plan
            };
        }
        let examined = subject
            .open(instance.clone(), slot)
            .and_then(|opened| examine(subject, opened, &plan));
        let mut examination = match examined {
            Err(Fail::Student(failure)) => {
                return Ok(lost(
                    subject,
                    &instance,
                    Claim::Crash,
                    never_starts(subject, &instance, failure),
                ));
            }
            other => other?,
        };
        if let Some((claim, confirmed)) = examination.failures.pop_first() {
            return Ok(lost(subject, &instance, claim, confirmed));
        }
        if instance.machine == subject.machine() {
            sizes.push(size(&examination));
            tried.push(examination);
        }
    }
    let mut check = scorecard::pass(CheckId::Generality, &tried);
    // No number of thread counts is all of them.
    check.evidence = Some(Evidence::Sampled);
    check.limits.clear();
    Ok(check)
}

fn size(examination: &Examination) -> usize {
    if examination.coverage.evidence == Evidence::Sampled {
        usize::MAX
    } else {
        examination.coverage.states
    }
}

/// The size of the next graph, if it grows as the last one did.
fn predict(sizes: &[usize]) -> usize {
    match *sizes {
        [.., before, last] if last != usize::MAX => last.saturating_mul(last) / before.max(1),
        _ => usize::MAX,
    }
}

/// The witness for code that fails before any thread takes a step.
fn never_starts(
    subject: &Subject,
    instance: &Instance,
    failure: crate::model::Failure,
) -> Confirmed {
    let witness = super::story::without_steps(
        &subject.schedule(instance, MemoryModel::Sc, Vec::new(), None),
        &failure,
    );
    Confirmed {
        witness,
        headline: super::story::stop_headline(failure.kind).into(),
        failure: Some(failure),
    }
}

fn lost(subject: &Subject, instance: &Instance, claim: Claim, mut confirmed: Confirmed) -> Check {
    let setting = match instance.machine == subject.machine() {
        true => format!("with {}", threads(&[instance.threads])),
        false => "on several processors".into(),
    };
    let loses = KEPT.into_iter().find(|&id| Claim::of(id) == Some(claim));
    let what = loses.map_or(confirmed.headline, |id| {
        format!("loses {}", id.title().to_lowercase())
    });
    confirmed.headline = format!("{what} {setting}");
    if let Some(first) = confirmed.witness.explanation.first_mut() {
        let mut letters = first.chars();
        let initial: String = letters
            .next()
            .into_iter()
            .flat_map(char::to_lowercase)
            .collect();
        *first = super::story::sentence(&format!("{setting}: {initial}{}", letters.as_str()));
    }
    scorecard::failure(CheckId::Generality, &confirmed)
}
