//! The line of each check: its verdict, its evidence and a phrase that claims no more than that.

use super::family::Family;
use super::scope::{self, Scope};
use crate::engine::{Claim, Coverage, Examination};
use crate::exercise::Exercise;
use crate::explain::{Told, count};
use crate::model::{CheckId, Evidence, Fault};
use crate::report::{Check, Verdict};

pub fn skipped(id: CheckId, why: impl Into<String>) -> Check {
    Check {
        id,
        verdict: Verdict::Skipped,
        evidence: None,
        required: false,
        points: 0,
        max_points: 0,
        summary: why.into(),
        limits: Vec::new(),
        bound: None,
        follows_from: None,
        moot: false,
        witness: None,
    }
}

pub fn failure(id: CheckId, told: &Told) -> Check {
    let witness = Some(told.witness.clone());
    Check {
        verdict: Verdict::Fail,
        evidence: Some(Evidence::Witness),
        witness,
        ..skipped(id, &told.headline)
    }
}

/// A pass on the evidence of all these set-ups together.
pub fn pass(id: CheckId, scopes: impl IntoIterator<Item: Into<Scope>>) -> Check {
    let (mut all, mut limits) = (Coverage::new(Evidence::Exhaustive), Vec::new());
    let (mut searched, mut sampled) = (Vec::new(), Vec::new());
    let mut weakest_search = Evidence::Exhaustive;
    let scopes: Vec<Scope> = scopes.into_iter().map(Into::into).collect();
    for one in &scopes {
        let coverage = &one.coverage;
        all.evidence = all.evidence.max(coverage.evidence);
        all.states += coverage.states;
        for limit in &coverage.limits {
            let reached: Vec<_> = scopes
                .iter()
                .filter(|it| it.coverage.limits.contains(limit))
                .collect();
            let phrase = match reached.len() == scopes.len() {
                true => limit.to_string(),
                false => format!("{limit} at {}", scope::of(&reached)),
            };
            if !limits.contains(&phrase) {
                limits.push(phrase);
            }
        }
        if coverage.evidence == Evidence::Sampled {
            sampled.push(one);
        } else {
            searched.push(one);
            weakest_search = weakest_search.max(coverage.evidence);
        }
    }
    let mut phrases = Vec::new();
    if !searched.is_empty() {
        let holds = if weakest_search == Evidence::Exhaustive {
            "proved"
        } else {
            "holds within limits"
        };
        phrases.push(format!("{holds} for {}", scope::of(&searched)));
    }
    if !sampled.is_empty() {
        phrases.push(format!(
            "no fault seen in samples of {}",
            scope::of(&sampled)
        ));
    }
    let mut summary = phrases.join("; ");
    if sampled.is_empty() && matches!(id, CheckId::MutualExclusion | CheckId::Results) {
        summary += &format!(" ({} states)", count(all.states));
    }
    Check {
        verdict: Verdict::Pass,
        evidence: Some(all.evidence),
        limits,
        ..skipped(id, summary)
    }
}

/// The checks that are judged on the exercise's own set-ups under sequential consistency.
pub fn checks(exercise: &Exercise, family: &Family) -> Vec<Check> {
    let mut ids: Vec<_> = exercise
        .rubric
        .keys()
        .chain(&exercise.report)
        .copied()
        .collect();
    // Code that is unsafe must not pass because a manifest forgot to ask.
    let unlisted = |id: &CheckId| {
        !exercise.includes(*id) && Claim::of(*id).is_some_and(|claim| family.failed(claim))
    };
    ids.extend(
        [CheckId::MutualExclusion, CheckId::Results]
            .into_iter()
            .filter(unlisted),
    );
    let check = |id| match id {
        CheckId::Concurrency => Some(concurrency(family)),
        _ => Some(of_claim(id, Claim::of(id)?, family)),
    };
    let mut checks: Vec<_> = ids.into_iter().filter_map(check).collect();
    let causes: Vec<_> = checks.iter().map(|check| cause(check, &checks)).collect();
    for (check, cause) in checks.iter_mut().zip(causes) {
        check.follows_from = cause;
        if cause.is_some() && check.id == CheckId::StarvationFreedom {
            check.summary = "a thread can wait for ever".into();
        }
    }
    checks
}

fn of_claim(id: CheckId, claim: Claim, family: &Family) -> Check {
    let examinations = || family.judged.iter();
    if let Some(told) = family.failures.get(&claim) {
        let first = examinations().find(|one| one.has_found(claim));
        let bound = first
            .and_then(|one| one.overtakes)
            .filter(|_| claim == Claim::Overtaking);
        return Check {
            bound,
            ..failure(id, told)
        };
    }
    if let Some(why) = family.doubt(claim) {
        return skipped(id, why);
    }
    let mut check = pass(id, examinations());
    if claim == Claim::Overtaking {
        check.bound = examinations().filter_map(|one| one.overtakes).max();
        let seen = check.evidence == Some(Evidence::Sampled);
        let times = match check.bound.unwrap_or(0) {
            most if seen => format!("no bound proved; the most overtakes seen is {most}"),
            0 => format!("never overtaken: {}", check.summary),
            1 => format!("overtaken at most once: {}", check.summary),
            most => format!("overtaken at most {most} times: {}", check.summary),
        };
        check.summary = times;
    }
    check
}

/// Fails on a needless wait, or if something that must be possible is in no state. The second has no
/// schedule to show, and only a closed graph can prove it.
fn concurrency(family: &Family) -> Check {
    let (id, judged) = (CheckId::Concurrency, &family.judged);
    if let Some(told) = family.failures.get(&Claim::NeedlessWait) {
        return failure(id, told);
    }
    // After a wrong return the specification no longer says who could go on.
    if !family.is_safe() && judged[0].system.judges_waits() {
        return skipped(id, "the code does not behave as specified");
    }
    let missing = judged.iter().flat_map(|one| {
        let goals = one.system.problem.goals().into_iter().take(64).enumerate();
        let missed = goals.filter(|(goal, _)| one.reached.goals >> goal & 1 == 0);
        missed.map(move |(_, words)| (one, words))
    });
    let judges_waits = judged[0].system.judges_waits() && !family.failed(Claim::NoProgress);
    match missing.min_by_key(|(one, _)| (!one.coverage.is_closed, one.coverage.evidence)) {
        None if judges_waits => {
            if let Some(why) = family.doubt(Claim::NeedlessWait) {
                return skipped(id, why);
            }
            let mut check = pass(id, family.judged.iter());
            check.summary.insert_str(0, "no needless wait: ");
            check
        }
        // A goal is shown by a state that was reached, so no limit of the search weakens it.
        None => {
            let usual = judged.iter().filter(|one| one.system.setup.is_none());
            let counts: Vec<_> = usual.map(Examination::threads).collect();
            let summary = format!(
                "all that must overlap can, with {}",
                scope::threads(&counts)
            );
            Check {
                verdict: Verdict::Pass,
                evidence: Some(Evidence::Exhaustive),
                ..skipped(id, summary)
            }
        }
        Some((examination, words)) if examination.coverage.is_closed => {
            let summary = format!("in no schedule is it true that {words}");
            Check {
                verdict: Verdict::Fail,
                evidence: Some(examination.coverage.evidence),
                limits: (examination.coverage.limits.iter().map(ToString::to_string)).collect(),
                ..skipped(id, summary)
            }
        }
        Some((examination, words)) => Check {
            limits: (examination.coverage.limits.iter().map(ToString::to_string)).collect(),
            ..skipped(
                id,
                format!("within the limits of the search, it was never true that {words}"),
            )
        },
    }
}

/// Takes back what a line would suggest beside the others: that a lock which does not work is general,
/// or that a wait without end is bounded. No verdict and no points change.
pub fn qualify(family: &Family, checks: &mut [Check]) {
    let waits_for_ever = family.failed(Claim::NoProgress) || family.failed(Claim::Starvation);
    for check in checks {
        match (check.id, check.verdict) {
            (CheckId::Generality, Verdict::Pass)
                if !family.is_safe() || family.failed(Claim::NoProgress) =>
            {
                check.moot = true;
                check.summary = "says nothing until the code works for its own threads".into();
            }
            (CheckId::Generality, Verdict::Pass) if waits_for_ever => {
                check.summary.insert_str(0, "no further fault: ");
            }
            (CheckId::BoundedWaiting, Verdict::Pass) if waits_for_ever => {
                check.moot = true;
                check.summary = "says nothing while a thread can wait for ever".into();
            }
            _ => {}
        }
    }
}

/// The failed check whose story already tells this one's.
fn cause(check: &Check, checks: &[Check]) -> Option<CheckId> {
    let story = |id| checks.iter().find(|other| other.id == id)?.witness.as_ref();
    let shows = |id, fault| story(id).is_some_and(|witness| witness.faults.contains(&fault));
    check.witness.as_ref()?;
    match check.id {
        CheckId::StarvationFreedom => story(CheckId::Progress).map(|_| CheckId::Progress),
        CheckId::NoBlockingInRemainder => {
            shows(CheckId::Progress, Fault::BlockedByRemainder).then_some(CheckId::Progress)
        }
        CheckId::BoundedWaiting if story(CheckId::Progress).is_none() && check.bound.is_none() => {
            shows(CheckId::StarvationFreedom, Fault::Overtaking)
                .then_some(CheckId::StarvationFreedom)
        }
        _ => None,
    }
}
