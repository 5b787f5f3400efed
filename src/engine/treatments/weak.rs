//! Keeps a search under a weak memory model small.
//!
//! ```text
//! self.number[me].store(highest + 1, Release);
//! ```
//!
//! Each old value that a thread may still read multiplies the states, and so does each value of a
//! counter. So the depth and the cap start small, and grow by one while the search promises to finish.

use std::collections::BTreeSet;

use super::Domain;
use crate::engine::abstraction::{Abstraction, Reason};
use crate::engine::exploration::Exploration;
use crate::engine::limits::Limit;
use crate::model::{MemoryModel, Op, Order, System};

/// Whether some counter seems to grow without end. Its cap then rises only by [`check_size`].
pub fn has_endless_counter(system: &System, domain: &Domain) -> bool {
    system.roles.iter().any(|role| role.repeats) && !domain.overflowed.is_empty()
}

/// The cap that such a counter starts with.
pub fn first_cap(threads: usize) -> usize {
    (threads - 1).max(2)
}

/// `room` is how many times as large a search may be.
pub fn check_size(
    abstraction: &Abstraction,
    exploration: &Exploration,
    room: usize,
) -> Result<(), Reason> {
    let (explored, cap) = (&exploration.explored, abstraction.domain.cap);
    let threads = explored.graph.threads;
    // A value for each thread is worth a search that may not finish.
    let needed = if cap < threads { 2 } else { 8 };
    if !explored.cut_off.is_empty()
        && cap < abstraction.ceiling.0.min(threads + 2)
        && room >= needed
    {
        Err(Reason::CapReached(cap + 1, None))
    } else if explored.truncated && abstraction.depth < abstraction.ceiling.1 && room >= 60 {
        Err(Reason::DepthReached)
    } else {
        Ok(())
    }
}

pub fn limits(abstraction: &Abstraction, exploration: &Exploration) -> Vec<Limit> {
    let accesses = || {
        exploration
            .used_states()
            .filter_map(|state| state.local.op())
    };
    let is_seq_cst = |op: Op| op.cell().is_some() && op.order() == Some(Order::SeqCst);
    let is_rust = abstraction.model == MemoryModel::Rust;
    let mut limits = Vec::new();
    if is_rust && accesses().any(is_seq_cst) && accesses().any(Op::is_weak) {
        limits.push(Limit::SeqCstAsRun);
    }
    if is_rust && may_buffer_loads(accesses()) {
        limits.push(Limit::NoLoadBuffering);
    }
    if exploration.explored.truncated {
        limits.push(match is_rust {
            true => Limit::History(abstraction.depth),
            false => Limit::StoreBuffers(abstraction.depth),
        });
    }
    limits
}

/// Whether a load could read from a store that depends on coming after it. That takes two atomics, and
/// a write and a read that do not synchronize.
fn may_buffer_loads(ops: impl Iterator<Item = Op>) -> bool {
    let (mut cells, mut is_unordered) = (BTreeSet::new(), false);
    for op in ops {
        let Some((cell, order)) = op.cell().zip(op.order()) else {
            continue;
        };
        cells.insert(cell);
        let reads = !matches!(op, Op::Store { .. });
        is_unordered |=
            (reads && !order.acquires()) || (op.may_write_atomic() && !order.releases());
    }
    cells.len() > 1 && is_unordered
}
