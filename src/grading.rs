//! One submission through the stages, and the rubric.

pub mod break_it;
mod options;
pub mod saved;

use anyhow::{Result, bail};

pub use options::{Options, Reductions};

use crate::exercise::Exercise;
use crate::model::{Failure, Move, Schedule};
use crate::report::{Report, Witness};
use crate::submission::Source;

/// Grades a submission. An error means that the grader could not do its job.
pub fn grade(_source: &Source, _exercise: &Exercise, _options: &Options) -> Result<Report> {
    bail!("the engine is not built yet")
}

/// The main function of a worker process.
pub fn serve() -> Result<()> {
    bail!("the engine is not built yet")
}

/// Runs schedules on a compiled submission.
pub struct Player;

/// A schedule, as far as it could be run.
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
        _source: &Source,
        _exercise: &Exercise,
        _options: &Options,
    ) -> Result<Result<Self, Failure>> {
        bail!("the engine is not built yet")
    }

    pub fn play(&mut self, _schedule: &Schedule) -> Result<Playback> {
        bail!("the engine is not built yet")
    }
}
