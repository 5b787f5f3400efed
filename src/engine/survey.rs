//! A few short runs before a search, which show the values that cells take and which of them grow.

use hashbrown::HashSet;

use super::oracle::Oracle;
use super::search::{Graph, follow};
use crate::model::{Catalog, CellId, CellType, MemoryModel, Op, System, Value};
use crate::program::{Fail, SamplePlan};

/// The longest run has a tenth of all steps, and a counter rises about once in twenty.
const STEPS_PER_VALUE: usize = 400;

/// What a few short runs wrote.
#[derive(Debug, Default)]
pub struct Survey {
    pub catalog: Catalog,
    /// Each once, in the order in which they were first made.
    pub writes: Vec<(CellId, Value)>,
    /// Whether the code has a sleep that may end for no reason.
    pub may_wake: bool,
}

impl Survey {
    /// Adds the counts that a semaphore may reach in a crowd. Short runs seldom pile up permits, and each
    /// count that is missing would cost a search.
    pub fn expect_a_permit_for_each(&mut self, threads: usize) {
        for (id, cell) in self.catalog.numbered().filter(|it| it.1.initial <= 1) {
            if matches!(cell.ty, CellType::Semaphore { binary: false, .. }) {
                let counts = (0..=threads as Value).map(|count| (id, count));
                let missing = Vec::from_iter(counts.filter(|it| !self.writes.contains(it)));
                self.writes.extend(missing);
            }
        }
    }
}

/// Runs for long enough that a counter which grows gets past the cap. The seed is fixed, so the search
/// depends on none. Sleepers that are `restless` keep waking for no reason.
pub fn survey(
    system: &System,
    oracle: &mut Oracle,
    cap: usize,
    restless: bool,
) -> Result<(Survey, Graph), Fail> {
    let sample = oracle.sample(SamplePlan {
        steps: STEPS_PER_VALUE * cap,
        describe: true,
        restless,
        ..SamplePlan::default()
    })?;
    let (mut writes, mut seen) = (Vec::new(), HashSet::new());
    let may_wake = sample.script.ops().any(Op::wakes_spuriously);
    let graph = follow(system, &sample, MemoryModel::Sc, |_, effect| {
        writes.extend(effect.wrote.filter(|&write| seen.insert(write)));
    });
    let catalog = sample.script.catalog;
    Ok((
        Survey {
            catalog,
            writes,
            may_wake,
        },
        graph,
    ))
}
