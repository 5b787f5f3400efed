//! Runs schedules that a person gives, for `replay`, `step` and the Break it exercises.

use anyhow::Result;

use super::examine::ENDURANCE;
use super::subject::{Opened, Subject};
use super::{Options, story};
use crate::exercise::Exercise;
use crate::model::{CheckId, Failure, Fault, Machine, Move, Schedule, System};
use crate::remote::Fail;
use crate::report::Witness;
use crate::search::ReplayPlan;
use crate::submission::Source;

/// Runs schedules on a compiled submission.
pub struct Player {
    subject: Subject,
    opened: Option<Opened>,
}

/// A schedule, as far as it could be run.
#[derive(Default)]
pub struct Playback {
    pub witness: Witness,
    /// The moves that could follow the last one that ran.
    pub offers: Vec<Offer>,
    /// How the code stopped, if it did.
    pub failure: Option<Failure>,
    /// A sentence on why the schedule is not valid: a move that is not possible, or a loop that does
    /// not come back to where it began.
    pub invalid: Option<String>,
    /// A sentence on why its loop is not fair.
    pub unfair: Option<String>,
    /// If the state after `steps` occurred before, the numbers of steps after which it did.
    pub revisits: Vec<usize>,
}

pub struct Offer {
    pub next: Move,
    /// What it would do: `L19 turn ← 1`.
    pub label: String,
}

impl Player {
    /// The outer error is the grader's, the inner one the student's.
    pub fn open(
        source: &Source,
        exercise: &Exercise,
        options: &Options,
    ) -> Result<Result<Self, Failure>> {
        match Subject::build(source, exercise, options) {
            Ok(subject) => Ok(Ok(Self {
                subject,
                opened: None,
            })),
            Err(Fail::Student(failure)) => Ok(Err(failure)),
            Err(Fail::Grader(error)) => Err(error),
        }
    }

    pub fn play(&mut self, schedule: &Schedule) -> Result<Playback> {
        match self.try_play(schedule) {
            Ok(playback) => Ok(playback),
            Err(Fail::Student(failure)) => {
                self.opened = None;
                let witness = story::without_steps(schedule, &failure);
                Ok(Playback {
                    witness,
                    failure: Some(failure),
                    ..Playback::default()
                })
            }
            Err(Fail::Grader(error)) => Err(error),
        }
    }

    fn try_play(&mut self, schedule: &Schedule) -> Result<Playback, Fail> {
        let subject = &self.subject;
        let machine = match schedule.processors {
            None => subject.machine(),
            Some(1) => Machine::OneProcessor,
            Some(_) => Machine::Multiprocessor,
        };
        let instance = subject.instance(schedule.threads.unwrap_or(subject.counts()[0]), machine);
        if let Err(why) = System::new(instance.clone()) {
            return Ok(Playback {
                invalid: Some(story::sentence(&why)),
                ..Playback::default()
            });
        }
        let schedule = subject.schedule(
            &instance,
            schedule.memory,
            schedule.steps.clone(),
            schedule.cycle.clone(),
        );
        let Opened { system, worker } = subject.open(instance, &mut self.opened)?;
        let trace = worker.replay(ReplayPlan {
            schedule: schedule.clone(),
            endurance: ENDURANCE,
            doorway: 0,
            interactive: true,
        })?;
        let mut witness = story::tell(system, &trace, &schedule, None).0;
        // Spinning is how a correct spinlock waits. It is a fault only where the exercise says so.
        let exercise = &subject.exercise;
        if !exercise.includes(CheckId::NoBusyWaiting) && exercise.goal != Some(Fault::BusyWaiting) {
            if witness.faults == [Fault::BusyWaiting] {
                (witness.explanation, witness.marks) = Default::default();
            }
            witness.faults.retain(|&fault| fault != Fault::BusyWaiting);
        }
        Ok(Playback {
            witness,
            offers: trace
                .offers
                .iter()
                .map(|step| Offer {
                    next: step.taken,
                    label: story::offer(system, &trace, step),
                })
                .collect(),
            failure: story::locate(system, &trace, &subject.source),
            unfair: story::unfair(system, &trace),
            invalid: trace.invalid,
            revisits: trace.revisits,
        })
    }
}
