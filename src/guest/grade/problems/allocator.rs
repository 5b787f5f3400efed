//! A pool of `size` identical units, from which thread i takes i + 1 at a time.
//!
//! The amounts start again at 1 after `size`. Because they differ, a semaphore will not do.

use super::super::problem::{Definition, Driver, Pause, Problem, Role, Scene, Setup, Stage};
use super::words::{count, list};

/// Lends units of a resource from a pool.
pub trait ResourceAllocator: Sync {
    /// Creates a pool of `units` free units.
    fn new(units: usize) -> Self;
    /// Takes `amount` units, waiting until that many are free. `amount` is from 1 to `units`.
    fn acquire(&self, amount: usize);
    /// Gives back the `amount` units that this thread took.
    fn release(&self, amount: usize);
}

pub const DEFINITION: Definition = Definition {
    id: "allocator",
    trait_name: "ResourceAllocator",
    rules: |setup| match setup.size {
        1.. => Ok(Box::new(Rules(setup))),
        _ => Err("size is the number of units, at least 1".into()),
    },
};

const ACQUIRE: u32 = 0;
const RELEASE: u32 = 1;

pub struct Drive<S> {
    pub solution: S,
}

impl<S: ResourceAllocator> Drive<S> {
    pub fn new(setup: Setup) -> Self {
        Self {
            solution: S::new(setup.size),
        }
    }
}

impl<S: ResourceAllocator> Driver for Drive<S> {
    fn call(&self, section: u32, _me: usize, amount: u64) -> u64 {
        match section {
            ACQUIRE => self.solution.acquire(amount as usize),
            _ => self.solution.release(amount as usize),
        }
        amount
    }
}

struct Rules(Setup);

impl Rules {
    fn amount(&self, thread: usize) -> usize {
        thread % self.0.size + 1
    }

    /// The threads that fit in the pool beside thread 0.
    fn partners(&self) -> impl Iterator<Item = usize> {
        (1..self.0.threads).filter(|&thread| self.amount(0) + self.amount(thread) <= self.0.size)
    }
}

impl Problem for Rules {
    fn roles(&self) -> Vec<Role> {
        let role = |me| {
            let amount = self.amount(me);
            let stages = [
                Stage::new(
                    Pause::Remainder,
                    ACQUIRE,
                    format!("acquire({amount})"),
                    "takes {}",
                ),
                Stage::new(
                    Pause::Inside,
                    RELEASE,
                    format!("release({amount})"),
                    "has given back {}",
                ),
            ];
            Role::cycle(
                "thread",
                me,
                stages
                    .map(|stage| stage.with_argument(amount as u64))
                    .into(),
            )
        };
        (0..self.0.threads).map(role).collect()
    }

    fn overcrowded(&self, scene: Scene) -> Option<String> {
        let held: usize = scene.insiders().map(|thread| self.amount(thread)).sum();
        (held > self.0.size).then(|| {
            let holders = scene
                .insiders()
                .map(|me| format!("thread {me} holds {}", self.amount(me)));
            format!(
                "{}, but the pool has only {}",
                list(holders),
                count(self.0.size, "unit")
            )
        })
    }

    fn goals(&self) -> Vec<String> {
        let goal = |partner| {
            let (a, b, units) = (self.amount(0), self.amount(partner), self.0.size);
            format!(
                "threads 0 and {partner} hold {a} and {b} of the {units} units at the same time"
            )
        };
        self.partners().map(goal).collect()
    }

    fn reaches(&self, goal: usize, scene: Scene) -> bool {
        scene.inside(0)
            && self
                .partners()
                .nth(goal)
                .is_some_and(|partner| scene.inside(partner))
    }
}
