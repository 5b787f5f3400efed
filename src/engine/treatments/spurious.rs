//! Bounds the spurious wake-ups of a run, where a counter grows only with them.
//!
//! ```text
//! while state.held {
//!     state.queue.push_back(me);
//!     state = self.changed.wait(state).unwrap();
//! }
//! ```
//!
//! Each wake-up for no reason makes the queue longer. The search without a bound comes first, as a cheap
//! trial. With the bound, the number of overtakes is undecided.

use super::{Domain, Survey};
use crate::engine::abstraction::{Abstraction, CHEAP};
use crate::engine::limits::Limit;

/// Each further one multiplies the values of a queue.
const BOUND: u8 = 2;

/// Begins the trial, if more counters outgrow the cap in a survey whose sleepers keep waking.
pub fn suspect(abstraction: &mut Abstraction, cap: usize, restless: Survey) {
    let outgrown = Domain::new(cap, restless, false).overflowed;
    if !outgrown.is_subset(&abstraction.domain.overflowed) {
        abstraction.begin_trial(CHEAP, |fallback| fallback.spurious = Some(BOUND));
    }
}

/// Whether the search without a bound is being tried. It then must not be cut off either.
pub fn is_on_trial(abstraction: &Abstraction) -> bool {
    (abstraction.trial.as_ref()).is_some_and(|it| it.fallback.spurious != abstraction.spurious)
}

pub fn limits(abstraction: &Abstraction) -> Option<Limit> {
    abstraction.spurious.map(Limit::SpuriousWakeUps)
}
