//! Which cells a thread may still read before it overwrites them. A value that no thread needs can
//! change no step, so states that differ only in such values are one.

use super::tabulate::{Tables, Thread};
use crate::engine::search::builder::Search;
use crate::model::Op;

/// With fewer threads a graph is small anyway, and its loops then close on every value that a story shows.
const FROM_THREADS: usize = 4;

/// Narrows the `needs` of every location and step, which start as all bits.
pub fn narrow(tables: &mut Tables, search: &Search) {
    // A shift is made from a whole world.
    if tables.threads.len() < FROM_THREADS || !search.shifts.is_empty() {
        return;
    }
    let places = (tables.threads.iter()).fold(0, |bits, thread| bits | thread.field.bits());
    for thread in &mut tables.threads {
        let needs = of_locations(thread, search);
        for (index, location) in thread.locations.iter_mut().enumerate() {
            location.needs = places | needs[index];
            for step in location.steps.iter_mut().flatten() {
                step.needs = places | needs[step.target(index, thread.field)];
            }
        }
    }
    let first = |thread: &Thread| thread.locations[0].needs;
    tables.initial &= (tables.threads.iter()).fold(0, |bits, thread| bits | first(thread));
}

/// The least fixed point. Locations are numbered breadth first, so going backwards takes few passes.
fn of_locations(thread: &Thread, search: &Search) -> Vec<u128> {
    let mut needs = vec![0; thread.locations.len()];
    loop {
        let mut changed = false;
        for (index, location) in thread.locations.iter().enumerate().rev() {
            let steps = location.steps.iter().flatten();
            let later = steps.fold(0, |bits, it| bits | needs[it.target(index, thread.field)]);
            let own = match search.automata.state(location.at).local.op() {
                Some(Op::Store { .. }) => later & !location.cell.bits(),
                _ => later | location.cell.bits(),
            };
            changed |= std::mem::replace(&mut needs[index], own) != own;
        }
        if !changed {
            return needs;
        }
    }
}
