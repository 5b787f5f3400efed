//! Leaves a counter out of the state: whatever the code writes to it, it keeps its first value.
//!
//! ```text
//! while self.held.swap(true, SeqCst) {}
//! self.entries.fetch_add(1, Relaxed);
//! ```
//!
//! With `entries` in the state no loop would close, and starvation could not be seen. Every counter that
//! outgrows the cap is tried this way first. It is kept once a step is seen to depend on it: when reads
//! are given other small values while learning, or when it is put at each of its thresholds.

use std::collections::BTreeSet;

use super::axis::Axis;
use super::rename::Comparison;
use super::thresholds::{BETWEEN, NEAR, targets};
use super::{Domain, MAX_CAP};
use crate::engine::abstraction::{Abstraction, Reason};
use crate::engine::examine::Interruption;
use crate::engine::exploration::Exploration;
use crate::engine::limits::Limit;
use crate::engine::oracle::Oracle;
use crate::guest::abi::EXCHANGE_SIZE;
use crate::model::{Counter, Measure};
use crate::program::{Fail, LearnPlan, Learned};

#[derive(Clone, Debug, Default)]
pub struct Erasure {
    is_off: bool,
    /// The counters that were left out, and turned out to matter.
    kept: BTreeSet<Counter>,
    /// Those of them that matter only at a threshold.
    late: BTreeSet<Counter>,
}

impl Erasure {
    pub fn off() -> Self {
        Self {
            is_off: true,
            ..Self::default()
        }
    }

    pub fn keep(&mut self, counters: BTreeSet<Counter>) {
        self.kept.extend(counters);
    }

    pub fn keep_for_threshold(&mut self, counters: BTreeSet<Counter>) {
        self.late.extend(counters.iter().cloned());
        self.keep(counters);
    }

    pub fn keeps_any(&self) -> bool {
        !self.kept.is_empty()
    }

    pub fn matters_only_late(&self, counter: &Counter) -> bool {
        self.late.contains(counter)
    }

    /// The counters to leave out. A collection goes as a whole, unless it has been seen to matter.
    pub fn candidates(&self, domain: &Domain) -> Vec<Counter> {
        let outgrown = domain.overflowed.iter().filter(|_| !self.is_off);
        let units = outgrown.map(|it| domain.left_out_with(it));
        let untried = units.filter(|unit| unit.iter().all(|it| !self.kept.contains(it)));
        let candidates: BTreeSet<_> = untried.flatten().collect();
        let is_outermost = |inner: &&Counter| {
            !(candidates.iter()).any(|outer| outer.path != inner.path && outer.contains(inner))
        };
        candidates.iter().filter(is_outermost).cloned().collect()
    }
}

pub fn check_small_values(abstraction: &Abstraction, learned: &Learned) -> Result<(), Reason> {
    let erased = abstraction.domain.left_out();
    let mattered = learned.mattered.iter().filter_map(|&it| erased.get(it));
    match BTreeSet::from_iter(mattered.cloned()) {
        counters if counters.is_empty() => Ok(()),
        counters => Err(Reason::Matters(counters)),
    }
}

/// An array with very many cells is tried before any search has to find that it grows.
pub fn check_large_arrays(abstraction: &Abstraction, learned: &Learned) -> Result<(), Reason> {
    if learned.automata.catalog.cells.len() <= MAX_CAP {
        return Ok(());
    }
    let mut domain = abstraction.domain.clone();
    domain.note_large_arrays(&learned.automata);
    match domain.has_grown_from(&abstraction.domain) {
        true => Err(Reason::NewValues(Box::new(domain), abstraction.cost)),
        false => Ok(()),
    }
}

pub fn check_thresholds(
    oracle: &mut Oracle,
    abstraction: &Abstraction,
    exploration: &Exploration,
) -> Result<(), Interruption> {
    let (erased, mut late) = (abstraction.domain.left_out(), BTreeSet::new());
    for part in &abstraction.domain.overflowed {
        if let Some(whole) = erased.iter().find(|it| it.contains(part))
            && is_noticed(oracle, abstraction, exploration, part)?
        {
            late.extend([whole.clone(), part.clone()]);
        }
    }
    match late.is_empty() {
        true => Ok(()),
        false => Err(Reason::MattersLate(late).into()),
    }
}

pub fn limits(exploration: &Exploration) -> impl Iterator<Item = Limit> {
    let erased = exploration.domain.left_out().iter();
    erased.map(|it| Limit::LeftOut(it.whole_name(&exploration.automata.catalog.cells)))
}

/// Whether the code notices when a counter that is left out reads as one of its targets.
fn is_noticed(
    oracle: &mut Oracle,
    abstraction: &Abstraction,
    exploration: &Exploration,
    counter: &Counter,
) -> Result<bool, Fail> {
    let (measure, automata) = (counter.measure, exploration.learned());
    let axis = Axis::of(
        counter,
        &abstraction.domain.seen[counter],
        &automata.catalog,
    );
    let mut positions = BTreeSet::new();
    for target in targets(measure, axis, oracle.landmarks(), 1) {
        // The counter may be tested before or after it is raised.
        let around = if BETWEEN.contains(&target) { 0 } else { 2 };
        positions.extend(target - around..=target);
    }
    let can_be = |&position: &i128| match measure {
        Measure::Integer { bits, .. } => (1..1 << bits).contains(&position),
        Measure::Length => (1..EXCHANGE_SIZE as i128).contains(&position),
        Measure::Text => false,
    };
    for position in positions.into_iter().filter(can_be) {
        let disguised = LearnPlan {
            disguised: Some((counter.clone(), axis.number_at(measure, position))),
            ..abstraction.plan(oracle.landmarks())
        };
        let comparison = Comparison {
            first: automata,
            second: &oracle.learn(disguised)?.automata,
            rename: None,
            may_overflow: position > NEAR,
        };
        if comparison.counterparts().is_none() {
            return Ok(true);
        }
    }
    Ok(false)
}
