//! The rules shared by problems in which threads change a number and an observer reads it at the
//! end.

use super::super::problem::{Pause, Problem, Role, Scene, Stage};

/// The section in which the observer reads the number. It returns an `i64`, cast.
pub const VALUE: u32 = 0;

pub struct Tally {
    pub workers: Vec<Role>,
    pub expected: i64,
    /// What the workers do in all: `1 increment and 1 decrement from 5`.
    pub work: String,
}

/// The observer is a thread too, and a schedule can name only 64.
const MAX_WORKERS: usize = 63;

impl Tally {
    pub fn checked(self) -> Result<Box<dyn Problem>, String> {
        match self.workers.len() {
            ..=MAX_WORKERS => Ok(Box::new(self)),
            _ => Err(format!(
                "there can be at most {MAX_WORKERS} threads besides the observer"
            )),
        }
    }
}

impl Problem for Tally {
    fn roles(&self) -> Vec<Role> {
        let read = Stage::new(Pause::Join, VALUE, "value", "has the result");
        let observer = Role::once("observer", self.workers.len(), vec![read]);
        self.workers.iter().cloned().chain([observer]).collect()
    }

    fn ledger(&self) -> Vec<u64> {
        vec![0]
    }

    fn record(&self, thread: usize, _stage: usize, value: u64, ledger: &mut [u64]) {
        if thread == self.workers.len() {
            ledger[0] = value;
        }
    }

    fn wrong_result(&self, scene: Scene) -> Option<String> {
        let Self { expected, work, .. } = self;
        let value = self.outcome(scene).filter(|value| value != expected)?;
        Some(format!(
            "the value is {value}, but {work} should leave {expected}"
        ))
    }

    fn outcome(&self, scene: Scene) -> Option<i64> {
        scene.all_finished().then(|| scene.ledger[0] as i64)
    }
}
