//! A barrier that is used once: nobody passes until all have arrived.

use grade::spec::*;

/// A line that all threads cross together.
pub trait Barrier: Sync {
    /// Creates a barrier for `threads` threads.
    fn new(threads: usize) -> Self;
    /// Called once by each thread. Returns when all have called it. `me` is in `0..threads`.
    fn wait(&self, me: usize);
}

problem! {
    impl Barrier as Gate for |setup, me| {
        new(setup.threads);
        Wait => wait(me) { timing: Timing::InSteps, done: "passes" }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Gate {
    missing: usize,
}

impl Specification for Gate {
    type Call = Call;

    fn new(setup: Setup) -> Result<Self, String> {
        Ok(Self {
            missing: setup.threads,
        })
    }

    fn begin(&mut self, _me: usize, _call: Call) {
        self.missing = self.missing.saturating_sub(1);
    }

    fn apply(&mut self, _me: usize, _call: Call) -> Option<Reply> {
        (self.missing == 0).then_some(Reply::Nothing)
    }

    fn describe(&self, _me: usize) -> String {
        format!(
            "the barrier still waits for {}",
            count(self.missing, "thread")
        )
    }

    fn renamed(&self, _new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.clone())
    }

    fn usual(setup: Setup) -> Result<Script, String> {
        Ok(Script::new(0, vec!["wait"; setup.threads]))
    }

    fn random(dice: &mut Dice) -> Script {
        Script::new(0, vec!["wait"; dice.crowd()])
    }
}
