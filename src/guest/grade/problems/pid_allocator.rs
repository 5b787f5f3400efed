//! Process ids: every thread asks for `size` of them, and no id may be given twice.

use super::super::problem::{
    Definition, Driver, MAX_STAGES, Pause, Problem, Role, Scene, Setup, Stage,
};

/// The part of a kernel that gives each new process its id.
pub trait PidAllocator: Sync {
    /// Creates the shared state. The ids below `first` are in use already.
    fn new(first: u32) -> Self;
    /// Returns an id that no process has.
    fn allocate(&self) -> u32;
}

pub const DEFINITION: Definition = Definition {
    id: "pid-allocator",
    trait_name: "PidAllocator",
    rules: |setup| match setup.size {
        1..=MAX_STAGES => Ok(Box::new(Rules(setup))),
        _ => Err(format!(
            "size is the ids that each thread asks for, from 1 to {MAX_STAGES}"
        )),
    },
};

const FIRST: u32 = 300;
/// In the ledger, a call that has not returned. No `u32` has this value.
const NONE: u64 = u64::MAX;

pub struct Drive<S> {
    pub solution: S,
}

impl<S: PidAllocator> Drive<S> {
    pub fn new(_setup: Setup) -> Self {
        Self {
            solution: S::new(FIRST),
        }
    }
}

impl<S: PidAllocator> Driver for Drive<S> {
    fn call(&self, _section: u32, _me: usize, _argument: u64) -> u64 {
        self.solution.allocate().into()
    }
}

struct Rules(Setup);

impl Problem for Rules {
    fn roles(&self) -> Vec<Role> {
        let stages = vec![Stage::new(Pause::Remainder, 0, "allocate", "gets id {}"); self.0.size];
        (0..self.0.threads)
            .map(|me| Role::once("thread", me, stages.clone()))
            .collect()
    }

    /// The ids given so far, sorted, so that it does not matter who got which.
    fn ledger(&self) -> Vec<u64> {
        vec![NONE; self.0.threads * self.0.size]
    }

    fn record(&self, _thread: usize, _stage: usize, value: u64, ledger: &mut [u64]) {
        ledger[ledger.len() - 1] = value;
        ledger.sort_unstable();
    }

    fn wrong_result(&self, scene: Scene) -> Option<String> {
        let lowest = scene.ledger[0];
        if lowest < FIRST.into() {
            return Some(format!(
                "id {lowest} is given out, but the ids below {FIRST} are in use"
            ));
        }
        let pair = scene
            .ledger
            .windows(2)
            .find(|pair| pair[0] == pair[1] && pair[0] != NONE)?;
        Some(format!("id {} is given to two processes", pair[0]))
    }
}
