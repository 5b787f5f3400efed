//! Atomic increment: every thread adds 1 to a number, `size` times.

use super::super::problem::{Definition, Driver, MAX_STAGES, Pause, Role, Setup, Stage};
use super::tally::{Tally, VALUE};
use super::words::count;

/// A number that only goes up.
pub trait Increment: Sync {
    /// Creates a number that holds 0.
    fn new() -> Self;
    /// Adds 1.
    fn increment(&self);
    /// The current value. Called once every other thread has finished.
    fn value(&self) -> usize;
}

pub const DEFINITION: Definition = Definition {
    id: "increment",
    trait_name: "Increment",
    rules: |setup| match setup.size {
        1..=MAX_STAGES => rules(setup).checked(),
        _ => Err(format!(
            "size is the increments by each thread, from 1 to {MAX_STAGES}"
        )),
    },
};

const INCREMENT: u32 = VALUE + 1;

pub struct Drive<S> {
    pub solution: S,
}

impl<S: Increment> Drive<S> {
    pub fn new(_setup: Setup) -> Self {
        Self { solution: S::new() }
    }
}

impl<S: Increment> Driver for Drive<S> {
    fn call(&self, section: u32, _me: usize, _argument: u64) -> u64 {
        match section {
            INCREMENT => self.solution.increment(),
            _ => return self.solution.value() as u64,
        }
        0
    }
}

fn rules(Setup { threads, size }: Setup) -> Tally {
    let stages = vec![Stage::new(Pause::Ready, INCREMENT, "increment", "has incremented"); size];
    Tally {
        workers: (0..threads)
            .map(|me| Role::once("thread", me, stages.clone()))
            .collect(),
        expected: (threads * size) as i64,
        work: format!("{} from 0", count(threads * size, "increment")),
    }
}
