//! A mutex with an owner: a lock whose `unlock` must refuse any thread that does not hold it.
//!
//! Thread 0 is careless, and calls `unlock` before every `lock`. Because it also takes its turns,
//! the refusal cannot depend on a thread's number, nor on who held the mutex last.

use super::super::problem::{Definition, Driver, Pause, Problem, Role, Scene, Setup, Stage};

/// A lock that knows who holds it.
pub trait SleepingMutex: Sync {
    /// Creates a free mutex for `threads` threads.
    fn new(threads: usize) -> Self;
    /// Takes the mutex, sleeping until it is free. Also known as acquire.
    fn lock(&self, me: usize);
    /// If `me` holds the mutex, releases it and returns true. If not, changes nothing and returns
    /// false.
    fn unlock(&self, me: usize) -> bool;
}

pub const DEFINITION: Definition = Definition {
    id: "sleeping-mutex",
    trait_name: "SleepingMutex",
    rules: |setup| Ok(Box::new(Rules(setup))),
};

const LOCK: u32 = 0;
const UNLOCK: u32 = 1;
const CARELESS: usize = 0;

pub struct Drive<S> {
    pub solution: S,
}

impl<S: SleepingMutex> Drive<S> {
    pub fn new(setup: Setup) -> Self {
        Self {
            solution: S::new(setup.threads),
        }
    }
}

impl<S: SleepingMutex> Driver for Drive<S> {
    fn call(&self, section: u32, me: usize, _argument: u64) -> u64 {
        match section {
            LOCK => self.solution.lock(me),
            _ => return self.solution.unlock(me).into(),
        }
        0
    }
}

struct Rules(Setup);

/// The places in the ledger.
const STRAY_ACCEPTED: usize = 0;
/// One more than the number of a holder whose `unlock` returned false, or 0.
const HOLDER_REFUSED: usize = 1;

impl Problem for Rules {
    fn roles(&self) -> Vec<Role> {
        let role = |me| {
            let stray = Stage::new(
                Pause::Remainder,
                UNLOCK,
                "unlock",
                "returns from a stray unlock",
            );
            let turn = [
                Stage::new(Pause::Remainder, LOCK, "lock", "enters"),
                Stage::new(Pause::Inside, UNLOCK, "unlock", "leaves"),
            ];
            Role::cycle(
                "thread",
                me,
                (me == CARELESS)
                    .then_some(stray)
                    .into_iter()
                    .chain(turn)
                    .collect(),
            )
        };
        (0..self.0.threads).map(role).collect()
    }

    fn conflict(&self, _a: usize, _b: usize) -> bool {
        true
    }

    fn ledger(&self) -> Vec<u64> {
        vec![0; 2]
    }

    fn record(&self, thread: usize, stage: usize, value: u64, ledger: &mut [u64]) {
        match (thread == CARELESS, stage, value) {
            (true, 0, 1) => ledger[STRAY_ACCEPTED] = 1,
            (true, 2, 0) | (false, 1, 0) => ledger[HOLDER_REFUSED] = thread as u64 + 1,
            _ => {}
        }
    }

    fn wrong_result(&self, scene: Scene) -> Option<String> {
        if scene.ledger[STRAY_ACCEPTED] == 1 {
            return Some(format!(
                "thread {CARELESS} does not hold the mutex, yet its unlock returns true"
            ));
        }
        let holder = scene.ledger[HOLDER_REFUSED].checked_sub(1)?;
        Some(format!(
            "thread {holder} holds the mutex, yet its unlock returns false"
        ))
    }
}
