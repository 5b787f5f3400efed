//! A barrier that is used again and again: nobody passes it for the n-th time until all have come n times.

use grade::spec::*;

/// A line that all threads cross together in every round.
pub trait ReusableBarrier: Sync {
    /// Creates a barrier for `threads` threads.
    fn new(threads: usize) -> Self;
    /// Returns when every thread has called it as often as this one. `me` is in `0..threads`.
    fn wait(&self, me: usize);
}

problem! {
    impl ReusableBarrier as Gate for |setup, me| {
        new(setup.threads);
        Wait => wait(me) { timing: Timing::InSteps, done: "passes" }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Gate {
    /// Whether each thread has come to the round that is not complete yet.
    has_come: Vec<bool>,
}

impl Specification for Gate {
    type Call = Call;
    const MAY_QUEUE: bool = false;

    fn new(setup: Setup) -> Result<Self, String> {
        Ok(Self {
            has_come: vec![false; setup.threads],
        })
    }

    fn begin(&mut self, me: usize, _call: Call) {
        self.has_come[me] = true;
        if !self.has_come.contains(&false) {
            self.has_come.fill(false);
        }
    }

    fn apply(&mut self, me: usize, _call: Call) -> Option<Reply> {
        (!self.has_come[me]).then_some(Reply::Nothing)
    }

    fn describe(&self, me: usize) -> String {
        let missing = Vec::from_iter((0..self.has_come.len()).filter(|&it| !self.has_come[it]));
        match missing[..] {
            _ if !self.has_come[me] => "all have come to its round".into(),
            [one] => format!("thread {one} has not come to this round"),
            _ => format!("threads {} have not come to this round", list(missing)),
        }
    }

    fn renamed(&self, new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.after(|it| (0..it.has_come.len()).for_each(|old| it.has_come[new(old)] = self.has_come[old])))
    }

    fn usual(Setup { threads, size }: Setup) -> Result<Script, String> {
        match size {
            1..=MAX_STAGES => Ok(Script::new(0, vec![vec!["wait"; size].join(", "); threads])),
            _ => Err(format!(
                "size is the number of rounds, from 1 to {MAX_STAGES}"
            )),
        }
    }

    /// A pair goes through more rounds than a byte counts.
    fn random(dice: &mut Dice) -> Script {
        let threads = if dice.round() == 1 { 2 } else { dice.crowd() };
        Script::new(0, vec!["wait, repeat"; threads])
    }
}
