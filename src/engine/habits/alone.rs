//! What a thread does while no other is busy.
//!
//! A thread that has met contention cannot know that it is over, and may take the slow path once more, or
//! several times. So an operation counts only if there never was any contention, or if it recurs for ever
//! after the last. A spurious failure looks like contention, and is treated as such.

use std::mem::discriminant;

use hashbrown::HashSet;

use super::walk::Walk;
use super::{Habit, HabitKind};
use crate::components::{Component, Link, for_each_component};
use crate::engine::search::{Edge, StateId};
use crate::model::ThreadSet;

pub fn find(walk: &Walk) -> Vec<Habit> {
    let mut habits = uncontended(walk);
    habits.extend(for_ever(walk));
    habits
}

fn is_alone(walk: &Walk, edge: Edge) -> bool {
    let own = ThreadSet::of(edge.label.thread());
    !edge.label.fleeting() && (walk.busy(edge.from)).is_some_and(|it| it.without(own).is_empty())
}

fn uncontended(walk: &Walk) -> Vec<Habit> {
    let mut edges = Vec::new();
    components(walk, [StateId::INITIAL].into_iter(), |component| {
        edges.extend(edges_from(walk, &component));
    });
    examples(walk, HabitKind::Uncontended, edges, |last| {
        let steps =
            (walk.graph).path(StateId::INITIAL, |it| is_alone(walk, it), |it| it == last)?;
        Some((steps, None))
    })
}

/// Calls return in these loops. One in which a thread is stuck is a matter for the checks.
fn for_ever(walk: &Walk) -> Vec<Habit> {
    let mut edges = Vec::new();
    components(walk, walk.states(), |component| {
        if !component.has_loop() {
            return;
        }
        let members: HashSet<u32> = component.members.iter().copied().collect();
        let inner = edges_from(walk, &component).filter(|edge| members.contains(&edge.to.0));
        let inner = Vec::from_iter(inner);
        if inner.iter().any(|edge| edge.label.returns()) {
            edges.extend(inner);
        }
    });
    let on_loops: HashSet<Edge> = edges.iter().copied().collect();
    let allowed = |edge| on_loops.contains(&edge);
    examples(walk, HabitKind::AloneForEver, edges, |edge| {
        let mut cycle = vec![edge];
        if !edge.label.returns() {
            cycle.extend(walk.graph.path(edge.to, allowed, |it| it.label.returns())?);
        }
        cycle.extend((walk.graph).path_to(cycle.last()?.to, allowed, |it| it == edge.from)?);
        Some((walk.path_to(edge.from), Some(cycle)))
    })
}

fn components(walk: &Walk, roots: impl Iterator<Item = StateId>, visit: impl FnMut(Component)) {
    let follow = |edge: Edge| is_alone(walk, edge).then_some(Link::plain(edge.to.0));
    let links = |state| walk.graph.edges(StateId(state)).filter_map(follow);
    for_each_component(walk.graph.size(), roots.map(|it| it.0), links, visit);
}

fn edges_from(walk: &Walk, component: &Component) -> impl Iterator<Item = Edge> {
    let edges = (component.members.iter()).flat_map(|&state| walk.graph.edges(StateId(state)));
    edges.filter(|&edge| is_alone(walk, edge))
}

/// A habit for each operation in the source, from the nearest of the edges that perform it.
fn examples(
    walk: &Walk,
    kind: HabitKind,
    mut edges: Vec<Edge>,
    schedule: impl Fn(Edge) -> Option<(Vec<Edge>, Option<Vec<Edge>>)>,
) -> Vec<Habit> {
    edges.sort_unstable();
    let mut seen = HashSet::new();
    let example = |edge: Edge| {
        let act = walk.act(edge.from, edge.label.thread())?;
        if !seen.insert((act.site, discriminant(&act.op))) {
            return None;
        }
        let (steps, cycle) = schedule(edge)?;
        Some(Habit::new(kind, act, &steps, cycle.as_deref()))
    };
    edges.into_iter().filter_map(example).collect()
}
