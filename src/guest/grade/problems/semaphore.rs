//! A counting semaphore, used by threads that each take a permit and give it back.
//!
//! There are `size` permits, but always fewer than threads: otherwise nobody would have to wait. An
//! exercise with several thread counts therefore also tries several numbers of permits.

use super::super::problem::{Definition, Driver, Pause, Problem, Role, Scene, Setup, Stage};
use super::words::{count, list};

/// A semaphore of your own making.
pub trait CountingSemaphore: Sync {
    /// Creates a semaphore with `permits` permits, at least 1, for `threads` threads.
    fn new(permits: usize, threads: usize) -> Self;
    /// Takes a permit, waiting until there is one. Also known as down and P.
    fn wait(&self, me: usize);
    /// Gives a permit back. Also known as up and V.
    fn signal(&self, me: usize);
}

pub const DEFINITION: Definition = Definition {
    id: "semaphore",
    trait_name: "CountingSemaphore",
    rules: |setup| match setup.size {
        1.. => Ok(Box::new(Rules {
            threads: setup.threads,
            permits: permits(setup),
        })),
        _ => Err("size is the number of permits, at least 1".into()),
    },
};

const WAIT: u32 = 0;
const SIGNAL: u32 = 1;

fn permits(setup: Setup) -> usize {
    setup.size.min(setup.threads.saturating_sub(1)).max(1)
}

pub struct Drive<S> {
    pub solution: S,
}

impl<S: CountingSemaphore> Drive<S> {
    pub fn new(setup: Setup) -> Self {
        Self {
            solution: S::new(permits(setup), setup.threads),
        }
    }
}

impl<S: CountingSemaphore> Driver for Drive<S> {
    fn call(&self, section: u32, me: usize, _argument: u64) -> u64 {
        match section {
            WAIT => self.solution.wait(me),
            _ => self.solution.signal(me),
        }
        0
    }
}

struct Rules {
    threads: usize,
    permits: usize,
}

impl Problem for Rules {
    fn roles(&self) -> Vec<Role> {
        let stages = vec![
            Stage::new(Pause::Remainder, WAIT, "wait", "enters"),
            Stage::new(Pause::Inside, SIGNAL, "signal", "leaves"),
        ];
        (0..self.threads)
            .map(|me| Role::cycle("thread", me, stages.clone()))
            .collect()
    }

    fn conflict(&self, _a: usize, _b: usize) -> bool {
        self.permits == 1
    }

    fn overcrowded(&self, scene: Scene) -> Option<String> {
        (scene.insiders().count() > self.permits).then(|| {
            let permits = count(self.permits, "permit");
            format!(
                "threads {} are inside together, but the semaphore has {permits}",
                list(scene.insiders())
            )
        })
    }

    fn goals(&self) -> Vec<String> {
        vec![match self.permits {
            1 => "a thread gets the only permit".into(),
            permits => format!("{permits} threads hold the {permits} permits at the same time"),
        }]
    }

    fn reaches(&self, _goal: usize, scene: Scene) -> bool {
        scene.insiders().count() >= self.permits
    }
}
