//! Starvation freedom fails if, in a fair run, one thread never finishes its entry or exit code.

use super::fairness::Trap;
use super::waits::Waits;
use super::{Claim, Finding};
use crate::model::System;
use crate::search::Graph;

pub fn find(system: &System, graph: &Graph, waits: &[Waits]) -> Option<Finding> {
    let protected = waits
        .iter()
        .filter(|waits| system.protected.contains(waits.victim));
    Trap::nearest(
        graph,
        Claim::Starvation,
        protected.flat_map(|waits| &waits.traps),
    )
}
