//! Counts the rounds of a loop that is run for a long time, and takes short cuts.
//!
//! Where a round changes nothing but locals, the next gives each thread the same results, for as long as
//! each asks for the same. So the threads that count can be run one by one, without the model.

use super::run::Run;
use crate::model::{Code, LocalId, ThreadId};

/// About so many steps are run at a time without the model. Where the loop ends, as many are run twice.
const STRIDE: usize = 8192;

pub struct Rounds {
    /// How many have been run.
    pub done: usize,
    /// A power of two, so that a counter that wraps is seen to come back.
    stride: usize,
    /// How many states have been looked at, and one of them to compare the next with (Brent, 1980).
    looks: usize,
    kept: Option<u64>,
    /// The state at the start of a round that is being taped.
    start: Option<Outline>,
}

/// What is shared in a state, and a hash of each thread's locals.
struct Outline {
    shared: Vec<u8>,
    locals: Vec<u64>,
}

impl Outline {
    fn of(run: &Run) -> Self {
        let mut shared = Vec::new();
        run.world.encode_shared(&mut shared);
        let locals = run.world.locals.iter();
        Self {
            shared,
            locals: locals.map(|&at| run.live.fingerprint(at)).collect(),
        }
    }
}

impl Rounds {
    /// For a loop of so many steps.
    pub fn new(length: usize) -> Self {
        Self {
            done: 0,
            stride: (STRIDE / length.max(1)).next_power_of_two(),
            looks: 0,
            kept: None,
            start: None,
        }
    }

    /// To be called before each round. Returns whether the run has been in this very state before one.
    pub fn begin(&mut self, run: &mut Run) -> bool {
        let identity = run.identity();
        let is_back = self.kept == Some(identity);
        self.looks += 1;
        if self.looks.is_power_of_two() {
            self.kept = Some(identity);
        }
        if run.live.accelerates && self.done > 0 && self.done.is_multiple_of(self.stride) {
            (self.start, run.live.tape) = (Some(Outline::of(run)), Some(Vec::new()));
        }
        is_back
    }

    /// To be called after each round. It may run more that go exactly alike, up to `most` in all.
    pub fn end(&mut self, run: &mut Run, most: usize) {
        self.done += 1;
        let more = (self.stride - 1).min(most.saturating_sub(self.done));
        let after = (self.start.take()).and_then(|start| skip(run, &start, more));
        if let Some(locals) = after {
            run.world.locals = locals;
            self.done += more;
        }
    }
}

/// Where each thread is after so many more rounds like the one on the tape.
fn skip(run: &mut Run, start: &Outline, rounds: usize) -> Option<Vec<LocalId>> {
    let (tape, end) = (run.live.tape.take()?, Outline::of(run));
    if rounds == 0 || end.shared != start.shared || !run.live.nodes().all.is_empty() {
        return None;
    }
    let after = |thread: ThreadId| {
        let at = run.world.locals[thread.index()];
        if end.locals[thread.index()] == start.locals[thread.index()] {
            return Some(at);
        }
        // The model looks at the addresses that a thread holds in every step.
        run.live.local(at).op()?;
        run.live.parts(at).slots.is_empty().then_some(())?;
        let own = tape.iter().filter(|it| it.0 == thread);
        let round = Vec::from_iter(own.map(|&(_, local, reply)| (local, reply)));
        run.live.repeat(at, &round, rounds)
    };
    run.system.threads().map(after).collect()
}
