//! Finds runs in which a counter goes full circle while a thread that has read it is paused.
//!
//! ```text
//! let before = self.sequence.load(Acquire);
//! let snapshot = data.load();
//! if self.sequence.load(Relaxed) == before { return snapshot }
//! ```
//!
//! With a sequence of one byte, 128 writes between the two loads go unnoticed. No search holds that many
//! values of a wider counter, and no scheduler stops at the right one. So each thread is paused after each
//! of its first steps, while the others make calls until a cell has the value again that it read.

use hashbrown::HashSet;

use super::live::Live;
use crate::model::{
    CellId, Code, Effect, MemoryConfig, MemoryModel, Move, Op, System, ThreadId, Value, World,
};

/// The steps that may be spent on looking, and so the most in all runs together.
pub const MOST_STEPS: usize = 2_000_000;
/// A call that has not returned after so many steps by itself is waiting for another thread.
const LONGEST_CALL: usize = 40;
/// A cell that comes back after fewer values is no counter, and a search sees all that it does.
const FEWEST_VALUES: usize = 8;

/// `period` is the most values that a counter may go through.
pub fn runs(system: &System, live: &mut Live, period: usize) -> Vec<Vec<Move>> {
    let (mut runs, mut left) = (Vec::new(), MOST_STEPS);
    for paused in system.threads() {
        for steps in 1..=LONGEST_CALL {
            live.tidy();
            let mut world = system.initial(live, MemoryConfig::deepest(MemoryModel::Sc));
            // No move depends on it.
            world.ledger.clear();
            let mut run = Run {
                system,
                live,
                world,
                moves: Vec::new(),
                left: &mut left,
            };
            let Some(read) = run.begin(paused, steps) else {
                break;
            };
            if run.go_round(paused, &read, period).is_some() {
                run.finish(paused);
                runs.push(run.moves);
            }
        }
    }
    runs
}

struct Run<'a> {
    system: &'a System,
    live: &'a mut Live,
    world: World,
    moves: Vec<Move>,
    left: &'a mut usize,
}

impl Run<'_> {
    fn step(&mut self, thread: ThreadId) -> Option<Effect> {
        let (system, world) = (self.system, &self.world);
        let can_run = system.ready(world, thread) && system.scheduled(world, thread);
        if !can_run || *self.left == 0 || self.live.is_tired() || self.live.is_full() {
            return None;
        }
        *self.left -= 1;
        self.moves.push(Move::step(thread));
        let effect = system.step(&mut self.world, self.live, Move::step(thread));
        if effect.halt.is_some() {
            *self.left = 0;
        }
        Some(effect)
    }

    /// Lets a thread run by itself, and says whether a call returned.
    fn call(&mut self, thread: ThreadId) -> bool {
        let mut steps = std::iter::from_fn(|| self.step(thread)).take(LONGEST_CALL);
        steps.any(|effect| effect.returned.is_some())
    }

    /// Takes the first steps of a thread's first call. Returns the cells that it has read and will look
    /// at again, as they are now.
    fn begin(&mut self, thread: ThreadId, steps: usize) -> Option<Vec<(CellId, Value)>> {
        let mut read = Vec::new();
        for _ in 0..steps {
            let op = self.live.local(self.world.locals[thread.index()]).op()?;
            let effect = self.step(thread).filter(|it| it.returned.is_none())?;
            read.extend(op.reads(effect.reply));
        }
        let (paused, mut again) = (self.world.clone(), Vec::new());
        for _ in 0..LONGEST_CALL {
            let op = self.live.local(self.world.locals[thread.index()]).op();
            // An exchange that finds its value again does just what it would have done without the pause.
            again.extend(op.and_then(|op| match op {
                Op::Load { cell, .. } | Op::FutexWait { cell, .. } => Some(cell),
                _ => op.reads_contents(),
            }));
            if self.step(thread).is_none_or(|it| it.returned.is_some()) {
                break;
            }
        }
        self.world = paused;
        self.moves.truncate(steps);
        read.retain(|cell| again.contains(cell));
        let now = |cell| (cell, self.world.memory.latest(cell));
        Some(read.into_iter().map(now).collect())
    }

    /// The others take turns at making a call, until one of the cells has gone full circle.
    fn go_round(
        &mut self,
        paused: ThreadId,
        read: &[(CellId, Value)],
        period: usize,
    ) -> Option<()> {
        let mut seen = vec![HashSet::new(); read.len()];
        // The calls since a cell last had a new value. A role's round has no more.
        let mut idle = 0;
        let longest_round: usize = self.system.roles.iter().map(|it| it.stages.len()).sum();
        for thread in self.system.threads().filter(|&it| it != paused).cycle() {
            self.call(thread);
            idle += 1;
            for (&(cell, first), seen) in read.iter().zip(&mut seen) {
                let value = self.world.memory.latest(cell);
                if value == first && seen.len() >= FEWEST_VALUES {
                    return Some(());
                }
                if seen.len() <= period && seen.insert(value) {
                    idle = 0;
                }
            }
            if idle > longest_round * self.system.roles.len() {
                break;
            }
        }
        None
    }

    /// The paused thread goes on first. Then the others go on to their remainders.
    fn finish(&mut self, paused: ThreadId) {
        self.call(paused);
        let system = self.system;
        let calls: usize = system.roles.iter().map(|it| it.stages.len()).sum();
        for thread in system.threads().cycle().take(calls * system.roles.len()) {
            if !system.rests(thread, self.world.places[thread.index()]) {
                self.call(thread);
            }
        }
    }
}
