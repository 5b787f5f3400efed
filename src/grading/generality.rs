//! Generality fails if, at another thread count or on several processors, the code stops or loses a
//! check that it had at the exercise's own counts.

use std::ops::ControlFlow;
use std::panic::resume_unwind;

use super::family::Family;
use super::scope::{Scope, threads};
use super::scorecard;
use super::subject::Subject;
use crate::engine::{Claim, Doubt, Engine, Examination, Fail};
use crate::explain::Told;
use crate::model::{CheckId, Evidence, Instance, Machine, Setting, System};
use crate::report::Check;

const KEPT: [CheckId; 4] = [
    CheckId::MutualExclusion,
    CheckId::Progress,
    CheckId::StarvationFreedom,
    CheckId::NoBlockingInRemainder,
];
/// Searched up to [`ALWAYS_SEARCHED`], and then while graphs promise to be small.
const FEW: [usize; 5] = [1, 2, 3, 4, 5];
const ALWAYS_SEARCHED: usize = 3;
/// Only ever sampled.
const MANY: [usize; 3] = [8, 16, 32];
/// The share of the state budget that a further count may be expected to take.
const SHARE: usize = 50;

/// The instances that were tried, or the check that has failed or cannot be decided.
type Tried = ControlFlow<Box<Check>, Vec<Scope>>;

pub fn check(subject: &Subject, family: &Family, engine: &mut Engine) -> Result<Check, Fail> {
    let sized = |one: &Examination| (one.system.setting(), size(one));
    let judged = &Vec::from_iter(family.judged.iter().map(sized));
    let had = KEPT
        .into_iter()
        .filter(|&id| subject.exercise.includes(id))
        .filter_map(Claim::of);
    let claims: Vec<_> = had.filter(|&claim| !family.failed(claim)).collect();
    let at = |count| subject.usual(count);
    let several = subject.exercise.one_processor.then(|| {
        subject
            .exercise
            .usual_setting(subject.counts()[0], Machine::Multiprocessor)
    });
    let budget = engine.split_budget(4);
    let many = || {
        try_all(
            subject,
            judged,
            &claims,
            MANY.map(at),
            &mut subject.engine_with(budget, subject.options.seed),
        )
    };
    let tried = std::thread::scope(|helpers| -> Result<Tried, Fail> {
        let helper = subject
            .options
            .reductions
            .parallel
            .then(|| helpers.spawn(many));
        let few = match try_all(
            subject,
            judged,
            &claims,
            several.into_iter().chain(FEW.map(at)),
            engine,
        )? {
            ControlFlow::Continue(few) => few,
            failed => return Ok(failed),
        };
        let many = helper.map_or_else(many, |helper| {
            helper.join().unwrap_or_else(|panic| resume_unwind(panic))
        })?;
        Ok(many.map_continue(|many| few.into_iter().chain(many).collect()))
    })?;
    Ok(match tried {
        ControlFlow::Break(failed) => *failed,
        ControlFlow::Continue(tried) => scorecard::generality(family, &tried),
    })
}

/// `judged` are the settings that need no trying, each with its [`size`].
fn try_all(
    subject: &Subject,
    judged: &[(Setting, usize)],
    claims: &[Claim],
    settings: impl IntoIterator<Item = Setting>,
    engine: &mut Engine,
) -> Result<Tried, Fail> {
    let (mut tried, mut sizes) = (Vec::new(), Vec::new());
    for setting in settings {
        let instance = &setting.instance;
        let count = instance.threads;
        if let Some(&(_, size)) = judged.iter().find(|one| one.0 == setting) {
            sizes.push(size);
            continue;
        } else if System::new(instance.clone()).is_err() {
            continue;
        }
        subject
            .options
            .announce(&format!("trying {}", threads(&[count])));
        let mut question = subject.question(setting.clone(), claims);
        if count > ALWAYS_SEARCHED {
            let share = question.max_states / SHARE;
            question.max_states = if FEW.contains(&count) && predict(&sizes) <= share {
                4 * share
            } else {
                0
            };
        }
        // The exercise's own counts have had the longer runs.
        question.steps /= 2;
        let mut examination = match engine.examine(&question) {
            Err(Fail::Student(failure)) => {
                let told = subject.never_starts(&setting, failure);
                return Ok(lost(subject, instance, Claim::Crash, told));
            }
            examined => examined?,
        };
        if let Some((claim, refutation)) = examination.refutations().next() {
            let told = subject.tell(engine, &examination.system, refutation);
            return Ok(lost(subject, instance, claim, told));
        }
        if claims
            .iter()
            .any(|&it| examination.doubt(it) == Some(&Doubt::OutOfBudget))
        {
            let skipped = scorecard::skipped(CheckId::Generality, Doubt::OutOfBudget.to_string());
            return Ok(ControlFlow::Break(Box::new(skipped)));
        }
        if claims
            .iter()
            .any(|&claim| examination.doubt(claim).is_some())
        {
            // What the search left undecided rests on the schedulers, as at the larger counts.
            examination.coverage.evidence = Evidence::Sampled;
        }
        if instance.machine == subject.exercise.machine() {
            sizes.push(size(&examination));
            tried.push(Scope::from(&examination));
        }
    }
    Ok(ControlFlow::Continue(tried))
}

fn size(examination: &Examination) -> usize {
    if examination.coverage.evidence == Evidence::Sampled {
        usize::MAX
    } else {
        examination.coverage.states.max(examination.pumped)
    }
}

/// The size of the next graph, if it grows as the last one did.
fn predict(sizes: &[usize]) -> usize {
    match *sizes {
        [.., before, last] if last != usize::MAX => last.saturating_mul(last) / before.max(1),
        _ => usize::MAX,
    }
}

fn lost(subject: &Subject, instance: &Instance, claim: Claim, mut told: Told) -> Tried {
    if let Some(id) = KEPT.into_iter().find(|&id| Claim::of(id) == Some(claim)) {
        told.headline = format!("loses {}", id.title().to_lowercase());
    }
    if instance.machine == subject.exercise.machine() {
        let count = threads(&[instance.threads]);
        told.only(&format!("with {count}"));
        // Code for a fixed number of threads is entitled to stop at any other.
        if claim == Claim::Crash && !subject.exercise.rubric.contains_key(&CheckId::Generality) {
            told.headline = format!("not made for {count}");
        }
    } else {
        told.only("on several processors");
    }
    ControlFlow::Break(Box::new(scorecard::failure(CheckId::Generality, &told)))
}
