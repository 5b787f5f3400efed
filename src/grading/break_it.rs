//! Break it: the answer is a saved schedule, and it is graded by replaying it.
//!
//! It always runs on the exercise's own code, at the exercise's own thread count and under
//! sequential consistency, so no edit to a copy of the code and no option can make it pass.

use anyhow::{Context, Result, anyhow};

use super::options::Options;
use super::player::{Playback, Player};
use super::saved;
use crate::exercise::Exercise;
use crate::model::{CheckId, Fault, MemoryModel, Schedule};
use crate::report::{Check, Evidence, Report, Status, Verdict, Witness, phrase, shell_quote};
use crate::submission::Source;

/// Far more than anyone plays by hand, and little enough to replay at once.
const MOST_STEPS: usize = 10_000;

/// Why an answer earns nothing.
pub struct Shortfall {
    /// A phrase for the scorecard.
    pub summary: String,
    /// A sentence or two on what to change.
    pub reason: String,
}

impl Shortfall {
    fn new(summary: impl Into<String>, reason: impl Into<String>) -> Self {
        Self {
            summary: summary.into(),
            reason: reason.into(),
        }
    }
}

/// Grades the text of a schedule file called `name`. An error means that the grader could not do
/// its job.
pub fn grade(name: &str, answer: &str, exercise: &Exercise, options: &Options) -> Result<Report> {
    let id = &exercise.id;
    let goal = exercise
        .goal
        .with_context(|| format!("{id} is not a Break it exercise"))?;
    let (shortfall, witness) = match admit(answer, exercise) {
        Err(shortfall) => (Some(shortfall), None),
        Ok(schedule) => {
            let source = Source {
                name: exercise.language().file_name(id),
                text: exercise.starter.clone(),
            };
            let options = Options {
                threads: None,
                memory: MemoryModel::Sc,
                ..options.clone()
            };
            let mut player = Player::open(&source, exercise, &options)?.map_err(|failure| {
                anyhow!("the code of {id} cannot be run: {}", failure.message)
            })?;
            let playback = player.play(&schedule)?;
            (
                judge(goal, &schedule, &playback).err(),
                Some(playback.witness),
            )
        }
    };
    Ok(report(
        name,
        exercise,
        goal,
        options.seed,
        shortfall,
        witness,
    ))
}

/// The schedule in an answer, if it is one that the exercise allows.
fn admit(answer: &str, exercise: &Exercise) -> Result<Schedule, Shortfall> {
    let schedule = saved::parse(answer).map_err(|error| {
        Shortfall::new(
            "the file is not a schedule",
            format!("The file cannot be read: {error}."),
        )
    })?;
    let length = schedule.steps.len() + schedule.cycle.as_ref().map_or(0, Vec::len);
    if length == 0 && schedule.cycle.is_none() {
        let command = format!("grade step {}", shell_quote(&exercise.id));
        let reason = format!("Play the scheduler with `{command}`, and save your schedule there.");
        return Err(Shortfall::new("there is no schedule yet", reason));
    }
    if length > MOST_STEPS {
        let most = phrase::count(MOST_STEPS as u64, "step");
        let reason = format!("An answer has {most} at most. Mark a loop instead of repeating it.");
        return Err(Shortfall::new("the schedule is too long", reason));
    }
    allowed(&schedule, exercise)?;
    Ok(schedule)
}

/// Whether a schedule is for the machine that the exercise sets.
pub fn allowed(schedule: &Schedule, exercise: &Exercise) -> Result<(), Shortfall> {
    let option = if schedule
        .threads
        .is_some_and(|n| !exercise.threads.contains(&n))
    {
        "threads"
    } else if schedule.memory != MemoryModel::Sc {
        "memory"
    } else if schedule.processors.is_some() {
        "processors"
    } else {
        return Ok(());
    };
    let threads = phrase::count(exercise.threads[0] as u64, "thread");
    let reason = format!(
        "This exercise is played with {threads} under sequential consistency, so its answer cannot \
         set `{option}`."
    );
    Err(Shortfall::new(
        "the schedule is for another machine",
        reason,
    ))
}

/// Whether a replayed schedule reaches the goal, and if not, the nearest reason.
pub fn judge(goal: Fault, schedule: &Schedule, playback: &Playback) -> Result<(), Shortfall> {
    if let Some(invalid) = &playback.invalid {
        return Err(Shortfall::new("the schedule is not valid", invalid));
    }
    let faults = &playback.witness.faults;
    if faults.contains(&goal) {
        return Ok(());
    }
    let wanted = phrase::fault(goal);
    let aim = format!("The goal is {wanted}: {}.", meaning(goal));
    let lasts = !matches!(
        goal,
        Fault::Crash | Fault::Overlap | Fault::WrongResult | Fault::Race | Fault::Overtaking
    );
    Err(match &playback.unfair {
        Some(unfair) if lasts => Shortfall::new("the loop is not fair", format!("{unfair} {aim}")),
        _ if lasts && schedule.cycle.is_none() => Shortfall::new(
            "the schedule has no loop",
            format!(
                "A schedule that ends cannot show a wait that never does, so mark a loop. {aim}"
            ),
        ),
        _ if faults.is_empty() => {
            Shortfall::new(format!("the schedule does not show {wanted}"), aim)
        }
        _ => Shortfall::new(
            format!(
                "the schedule shows {}, not {wanted}",
                phrase::fault(faults[0])
            ),
            aim,
        ),
    })
}

/// What a schedule must do to show a fault.
pub fn meaning(goal: Fault) -> &'static str {
    match goal {
        Fault::Crash => "a step at which the code panics",
        Fault::Overlap => "one thread enters its critical section before another has left its own",
        Fault::WrongResult => "the threads finish with a result that no correct run gives",
        Fault::Race => "two critical sections that nothing orders",
        Fault::LostWakeup => "a thread sleeps for ever because its wake-up came too early",
        Fault::Deadlock => {
            "a fair loop in which threads wait for each other and no variable changes"
        }
        Fault::Livelock => "a fair loop in which variables keep changing and nobody enters",
        Fault::BlockedByRemainder => {
            "a fair loop in which one thread waits and all others stay in their remainder"
        }
        Fault::Starvation => "a fair loop in which one thread keeps trying and only others enter",
        Fault::Overtaking => "other threads enter while one waits",
        Fault::BusyWaiting => "a loop in which one thread waits without sleeping",
        Fault::NeedlessWait => "a loop in which threads wait although each of them could go on",
    }
}

fn report(
    name: &str,
    exercise: &Exercise,
    goal: Fault,
    seed: u64,
    shortfall: Option<Shortfall>,
    witness: Option<Witness>,
) -> Report {
    let max_score = exercise.max_score();
    let (status, verdict, score, summary) = match &shortfall {
        None => {
            let summary = format!("the schedule shows {}", phrase::fault(goal));
            (Status::Passed, Verdict::Pass, max_score, summary)
        }
        Some(shortfall) => (Status::Failed, Verdict::Fail, 0, shortfall.summary.clone()),
    };
    let check = Check {
        id: CheckId::Schedule,
        verdict,
        evidence: witness.is_some().then_some(Evidence::Witness),
        required: true,
        points: score,
        max_points: max_score,
        summary,
        limits: Vec::new(),
        bound: None,
        follows_from: None,
        moot: false,
        witness,
    };
    Report {
        status,
        score,
        seed,
        checks: vec![check],
        notes: Vec::from_iter(shortfall.map(|shortfall| shortfall.reason)),
        source: exercise.starter.clone(),
        ..Report::blank(&exercise.id, name, max_score)
    }
}
