//! One account of the numbers that do not stay small, wherever they live.
//!
//! | The counter | Treatment | Where |
//! | --- | --- | --- |
//! | never affects a step | it is left out of the state | the worker's `erasure` and `fold` |
//! | matters only relative to others | its group is shifted down at the cap | [`shift`] |
//! | matters at a threshold | the search is made again from there | [`thresholds`] |
//! | grows only with spurious wake-ups | those are rationed | [`Counters::ration`] |
//! | none of these | it is cut off at the cap | [`caps`] |
//!
//! Each is tried in this order on a counter that outgrows the cap. A treatment is a guess from what the
//! code was seen to do: it can leave a claim undecided, but only a replay can refute one.

mod caps;
mod course;
mod fields;
mod rename;
mod shift;
mod thresholds;

use std::collections::BTreeSet;

pub use self::caps::{Caps, MAX_CAP, Survey};
pub use self::shift::Shift;
pub use self::thresholds::{Distance, Leap, Threshold};
use crate::model::{Automata, Counter, Merge, Pool};
use crate::worker::{Fail, LearnPlan, Learned, Pump, Worker};

/// From this many values under mutexes, the worker finds the rest itself, and those that are alike are
/// merged. Below it, searching again for each new one is cheaper.
const MANY_CONTENTS: usize = 256;

/// How much may be guessed. A guess that a replay or a threshold contradicts is withdrawn.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Liberty {
    /// Counters are only capped.
    Cap,
    /// They may also be left out.
    Erase,
    /// The search may also shift them.
    Shift,
    /// Shifts may also be built into the automata, where no search sees them.
    Absorb,
}

#[derive(Clone)]
pub struct Counters {
    pub caps: Caps,
    pub liberty: Liberty,
    /// What is asked of the worker, apart from the values.
    pub plan: LearnPlan,
    /// The counters that were left out, and turned out to matter.
    kept: BTreeSet<Counter>,
    /// Those of them that matter only at a threshold.
    dormant: BTreeSet<Counter>,
    /// The worker ran out of room when it looked for the values under mutexes itself.
    closure_failed: bool,
    /// Whether to fold loops early if the worker runs out of room, which is worth it only as a last resort.
    pub may_fold_early: bool,
    /// How many spurious events a run may have, if a counter grows only with them.
    pub ration: Option<u8>,
}

impl Counters {
    pub fn new(caps: Caps, liberty: Liberty, merge: Merge, landmarks: &[u64]) -> Self {
        Self {
            caps,
            liberty,
            plan: LearnPlan {
                landmarks: landmarks.into(),
                merge,
                ..LearnPlan::default()
            },
            kept: BTreeSet::new(),
            dormant: BTreeSet::new(),
            closure_failed: false,
            may_fold_early: true,
            ration: None,
        }
    }

    /// The same treatments for a search from another state, whose values are yet to be met.
    pub fn starting_at(&self, origin: Pump) -> Self {
        let mut counters = self.clone();
        counters.caps = self.caps.emptied();
        // The threshold should lie well within the values, with room for a shift beyond it.
        counters.caps.cap = self.caps.cap + 5;
        counters.plan.origin = Some(origin);
        counters.plan.unfolded = 0;
        counters
    }

    /// Learns the code, leaving out every counter that has outgrown the cap and does not matter.
    pub fn learn(&mut self, worker: &mut Worker) -> Result<Learned, Fail> {
        loop {
            self.plan.erased = self.erasable();
            self.caps.leave_out(&self.plan.erased);
            self.plan.values = self.caps.values.clone();
            self.plan.priorities = self.caps.priorities.clone();
            self.plan.looks_past = self.liberty >= Liberty::Shift && !self.kept.is_empty();
            let closes = self.caps.contents() >= MANY_CONTENTS && !self.closure_failed;
            self.plan.close_over = closes.then(|| self.caps.numbers.clone());

            let learned = worker.learn(&self.plan)?;
            let mattered = learned.mattered.iter();
            let mattered: Vec<_> = mattered
                .filter_map(|&it| self.plan.erased.get(it))
                .collect();
            if !mattered.is_empty() {
                self.kept.extend(mattered.into_iter().cloned());
            } else if closes && !learned.complete {
                self.closure_failed = true;
            } else if !learned.complete && std::mem::take(&mut self.may_fold_early) {
                (self.plan.folds_early, self.closure_failed) = (true, false);
            } else {
                return Ok(learned);
            }
        }
    }

    /// The counters to leave out. A collection goes as a whole, unless it has been seen to matter.
    fn erasable(&self) -> Vec<Counter> {
        if self.liberty < Liberty::Erase {
            return Vec::new();
        }
        let units = self
            .caps
            .overflowed
            .iter()
            .map(|it| self.caps.left_out_with(it));
        let untried = units.filter(|unit| unit.iter().all(|it| !self.kept.contains(it)));
        let candidates: BTreeSet<_> = untried.flatten().collect();
        let is_outermost = |inner: &&Counter| {
            !(candidates.iter()).any(|outer| outer.path != inner.path && outer.contains(inner))
        };
        candidates.iter().filter(is_outermost).cloned().collect()
    }

    /// A shift for each group that has outgrown the cap and allows one.
    pub fn shifts(&self, automata: &Automata) -> Vec<Shift> {
        let mut shifts: Vec<Shift> = Vec::new();
        if self.liberty < Liberty::Shift {
            return shifts;
        }
        for counter in &self.caps.overflowed {
            if !shifts.iter().any(|shift| shift.moves(counter)) {
                shifts.extend(Shift::find(automata, &self.caps, counter));
            }
        }
        shifts
    }

    /// Smaller automata that need no shifts, if there are many values under mutexes.
    pub fn compact(&self, automata: &Automata, shifts: &[Shift]) -> Option<Automata> {
        let may_absorb = self.liberty == Liberty::Absorb || shifts.is_empty();
        if self.plan.close_over.is_none() || self.plan.merge != Merge::Alike || !may_absorb {
            return None;
        }
        let mut absorbed = automata.clone();
        for shift in shifts {
            shift.absorb(automata, &mut absorbed)?;
        }
        Some(absorbed.with_contents_merged())
    }

    /// Tries the counters that are left out at their thresholds, and takes back those that matter
    /// there. Returns whether there were any.
    pub fn wake_dormant(&mut self, worker: &mut Worker, automata: &Automata) -> Result<bool, Fail> {
        let before = self.dormant.len();
        for part in &self.caps.overflowed {
            if let Some(erased) = self.plan.erased.iter().find(|it| it.contains(part))
                && thresholds::matters_later(worker, &self.plan, automata, &self.caps, part)?
            {
                self.dormant.extend([erased.clone(), part.clone()]);
            }
        }
        self.kept.extend(self.dormant.iter().cloned());
        Ok(self.dormant.len() > before)
    }

    /// The values at which a shifted group behaves as it does not at the start.
    pub fn thresholds(
        &self,
        worker: &mut Worker,
        automata: &Automata,
        shift: &Shift,
        leap: Leap,
    ) -> Result<Vec<Threshold>, Fail> {
        // One that needs a larger step is used modulo something, and only stumbles at its wrap.
        let dormant = shift.step() == 1 && self.dormant.iter().any(|counter| shift.moves(counter));
        thresholds::of_shift(worker, &self.plan, automata, shift, leap, dormant)
    }

    pub fn erases(&self, pool: &Pool) -> bool {
        self.plan.erased.iter().any(|counter| counter.pool == *pool)
    }
}
