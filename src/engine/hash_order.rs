//! Rust leaves the order of a hash table open, and a search sees one order. So the same runs are made
//! with other seeds, to learn whether the code's steps depend on it.

use super::limits::Remark;
use super::oracle::Oracle;
use super::search::follow;
use crate::model::{Action, MemoryModel, Op, Setting, Site};
use crate::program::{Fail, SamplePlan};

/// Each seed swaps two given keys about every second time.
const SEEDS: u64 = 12;
/// The steps for each seed.
const STEPS: usize = 1_500;

pub fn remark(oracle: &mut Oracle, setting: &Setting) -> Result<Option<Remark>, Fail> {
    let usual = steps(oracle, setting, 0)?;
    for seed in 1..=SEEDS {
        let other = steps(oracle, setting, seed)?;
        if let Some((step, _)) = usual.iter().zip(&other).find(|(a, b)| a != b) {
            return Ok(Some(Remark::HashOrder { line: step.0.line }));
        }
    }
    Ok(None)
}

/// A step's place, operation and result, with its object by name, as ids follow the order of first use.
type Look = (Site, Option<Op>, String, Option<u64>);

fn steps(oracle: &mut Oracle, setting: &Setting, hash_seed: u64) -> Result<Vec<Look>, Fail> {
    let system = &oracle.open_afresh(setting, hash_seed)?;
    let sample = &oracle.sample(SamplePlan {
        steps: STEPS,
        ..SamplePlan::default()
    })?;
    let cells = &sample.script.catalog.cells;
    let mut steps = Vec::new();
    follow(system, sample, MemoryModel::Sc, |local, effect| {
        let op = local
            .op()
            .filter(|_| matches!(effect.action, Action::Op(_)));
        let name = op
            .and_then(Op::cell)
            .map(|cell| cells[cell.index()].name.clone());
        steps.push((local.site(), op, name.unwrap_or_default(), effect.returned));
    });
    Ok(steps)
}
