//! No busy waiting fails if a thread can go round a loop of its call, alone, without sleeping.
//!
//! A loop that retries only because another thread interfered needs that thread's steps, and is not this.

use super::claim::{Claim, Finding};
use super::fairness::keeps_waiting;
use crate::components::{Link, for_each_component};
use crate::engine::search::{Edge, Graph, StateId};
use crate::model::{System, ThreadId};

pub fn find(system: &System, graph: &Graph) -> Option<Finding> {
    let spinning = system
        .threads()
        .filter_map(|thread| Some((first_spin(graph, thread)?, thread)));
    let (origin, thread) = spinning.min()?;
    let steps = graph.path_to(StateId::INITIAL, |_| true, |state| state == origin)?;
    let cycle = graph.path(
        origin,
        |edge| spins(graph, thread, edge),
        |edge| edge.to == origin,
    )?;
    Some(Finding::lasso(Claim::BusyWaiting, thread, &steps, &cycle))
}

/// Whether an edge can be on a loop that a thread goes round in its call, alone and awake.
pub fn spins(graph: &Graph, thread: ThreadId, edge: Edge) -> bool {
    edge.label.thread() == thread
        && keeps_waiting(thread, edge)
        && !graph.status(edge.to, thread).asleep()
}

fn first_spin(graph: &Graph, thread: ThreadId) -> Option<StateId> {
    let follow = |edge: Edge| spins(graph, thread, edge).then_some(Link::plain(edge.to.0));
    let mut first: Option<u32> = None;
    for_each_component(
        graph.size(),
        graph
            .states()
            .filter(|&state| graph.status(state, thread).in_call())
            .map(|state| state.0),
        |state| graph.edges(StateId(state)).filter_map(follow),
        |component| {
            if component.has_loop() {
                first = component.members.iter().copied().chain(first).min();
            }
        },
    );
    first.map(StateId)
}
