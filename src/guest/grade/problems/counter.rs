//! The first race: even threads increment a counter and odd threads decrement it, once each.
//!
//! `new` is not told the number of threads, so no constant is the right answer at every count.

use super::super::problem::{Definition, Driver, Pause, Role, Setup, Stage};
use super::tally::{Tally, VALUE};
use super::words::count;

/// A number that several threads change.
pub trait Counter: Sync {
    /// Creates a counter that holds `initial`.
    fn new(initial: i64) -> Self;
    /// Adds 1.
    fn increment(&self);
    /// Subtracts 1.
    fn decrement(&self);
    /// The current value. Called once every other thread has finished.
    fn value(&self) -> i64;
}

pub const DEFINITION: Definition = Definition {
    id: "counter",
    trait_name: "Counter",
    rules: |setup| rules(setup).checked(),
};

const INCREMENT: u32 = VALUE + 1;
const DECREMENT: u32 = VALUE + 2;
const INITIAL: i64 = 5;

pub struct Drive<S> {
    pub solution: S,
}

impl<S: Counter> Drive<S> {
    pub fn new(_setup: Setup) -> Self {
        Self {
            solution: S::new(INITIAL),
        }
    }
}

impl<S: Counter> Driver for Drive<S> {
    fn call(&self, section: u32, _me: usize, _argument: u64) -> u64 {
        match section {
            INCREMENT => self.solution.increment(),
            DECREMENT => self.solution.decrement(),
            _ => return self.solution.value() as u64,
        }
        0
    }
}

fn rules(Setup { threads, .. }: Setup) -> Tally {
    let worker = |me| {
        let (kind, section, name, done) = match me % 2 {
            0 => ("producer", INCREMENT, "increment", "has incremented"),
            _ => ("consumer", DECREMENT, "decrement", "has decremented"),
        };
        Role::once(
            kind,
            me,
            vec![Stage::new(Pause::Ready, section, name, done)],
        )
    };
    let (ups, downs) = (threads.div_ceil(2), threads / 2);
    Tally {
        workers: (0..threads).map(worker).collect(),
        expected: INITIAL + (ups - downs) as i64,
        work: format!(
            "{} and {} from {INITIAL}",
            count(ups, "increment"),
            count(downs, "decrement")
        ),
    }
}
