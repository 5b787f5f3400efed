//! Event flags: two threads set bits, and the others wait for all, or for any, of a mask.
//!
//! The masks tell the usual confusions apart. One bit of the `any` mask is never set, the first
//! setter's bit is outside that mask, and the second setter also sets a bit that nobody waits for.

use super::super::problem::{Definition, Driver, Pause, Problem, Role, Scene, Setup, Stage};

/// A word of bits that threads can set and wait for. Bits are never cleared.
pub trait EventFlags: Sync {
    /// Creates the flags, all clear, for `threads` threads.
    fn new(threads: usize) -> Self;
    /// Sets the bits of `mask`, and leaves the others as they are.
    fn set(&self, mask: u32);
    /// Returns once every bit of `mask` is set.
    fn wait_all(&self, me: usize, mask: u32);
    /// Returns once at least one bit of `mask` is set.
    fn wait_any(&self, me: usize, mask: u32);
}

pub const DEFINITION: Definition = Definition {
    id: "event-flags",
    trait_name: "EventFlags",
    rules: |setup| match setup.threads {
        4.. => Ok(Box::new(Rules(setup))),
        _ => Err("event flags need at least 4 threads: two setters and two waiters".into()),
    },
};

const SET: u32 = 0;
const WAIT_ALL: u32 = 1;
const WAIT_ANY: u32 = 2;
const SETTERS: usize = 2;

pub struct Drive<S> {
    pub solution: S,
}

impl<S: EventFlags> Drive<S> {
    pub fn new(setup: Setup) -> Self {
        Self {
            solution: S::new(setup.threads),
        }
    }
}

impl<S: EventFlags> Driver for Drive<S> {
    fn call(&self, section: u32, me: usize, mask: u64) -> u64 {
        match section {
            SET => self.solution.set(mask as u32),
            WAIT_ALL => self.solution.wait_all(me, mask as u32),
            _ => self.solution.wait_any(me, mask as u32),
        }
        0
    }
}

/// The section that a thread calls, and its mask.
fn task(thread: usize) -> (u32, u64) {
    match thread {
        0 => (SET, 0b0001),
        1 => (SET, 0b1010),
        _ if thread.is_multiple_of(2) => (WAIT_ALL, 0b0011),
        _ => (WAIT_ANY, 0b0110),
    }
}

struct Rules(Setup);

impl Problem for Rules {
    fn roles(&self) -> Vec<Role> {
        let role = |me| {
            let (section, mask) = task(me);
            let (kind, method, done) = match section {
                SET => ("setter", "set", "has set its bits"),
                WAIT_ALL => ("all-waiter", "wait_all", "stops waiting"),
                _ => ("any-waiter", "wait_any", "stops waiting"),
            };
            let stage = Stage::new(
                Pause::Ready,
                section,
                format!("{method}({mask:#06b})"),
                done,
            );
            Role::once(kind, me, vec![stage.with_argument(mask)])
        };
        (0..self.0.threads).map(role).collect()
    }

    fn wrong_result(&self, scene: Scene) -> Option<String> {
        let started = (0..SETTERS).filter(|&me| scene.places[me].begun || scene.finished(me));
        let set = started.fold(0, |bits, me| bits | task(me).1);
        let early = (SETTERS..self.0.threads).find(|&me| {
            scene.finished(me)
                && match task(me) {
                    (WAIT_ALL, mask) => set & mask != mask,
                    (_, mask) => set & mask == 0,
                }
        })?;
        let call = &scene.roles[early].stages[0].name;
        Some(match set {
            0 => format!("{call} returns before any bit is set"),
            _ => format!("{call} returns when only {set:#06b} is set"),
        })
    }
}
