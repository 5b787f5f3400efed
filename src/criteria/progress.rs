//! Progress fails if, in a fair run, a thread is in its entry code and from some point nobody enters,
//! or a thread never finishes its exit code.

use super::fairness::{Steps, Trap};
use super::waits::Waits;
use super::{Claim, Finding};
use crate::search::Graph;

/// The traps in which progress fails.
pub fn standstills(graph: &Graph, waits: &[Waits]) -> Vec<Trap> {
    let traps = waits.iter().flat_map(|waits| &waits.traps).cloned();
    let narrow = |trap: Trap| match graph.status(trap.states[0], trap.victim).in_entry() {
        true => Trap {
            steps: Steps::NoEntry,
            ..trap
        }
        .refine(graph),
        false => vec![trap],
    };
    traps.flat_map(narrow).collect()
}

pub fn find(graph: &Graph, standstills: &[Trap]) -> Option<Finding> {
    Trap::nearest(graph, Claim::NoProgress, standstills)
}
