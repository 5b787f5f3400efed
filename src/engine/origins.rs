//! Finds a real state just below a threshold, from which to search again.
//!
//! A loop of the graph that has a leap on it raises the counter for real in every round. Going round
//! it often enough on the compiled code leads to the state, and starts every witness found from there.

use super::counters::{Distance, Leap, Threshold};
use super::criteria::moves;
use super::exploration::Exploration;
use super::search::{Edge, Graph, StateId, Status};
use crate::components::{Link, for_each_component};
use crate::model::{System, ThreadId, World};
use crate::worker::{Fail, Pump, REACH, Worker};

/// A count of steps may be off by a round at either end of a loop.
const MARGIN: usize = 2;

pub struct Origin {
    pub pump: Pump,
    /// The state in which each round ends, right in all but its locals and its memory.
    pub knot: World,
}

/// None if no loop was found that gets there.
pub fn find(
    system: &System,
    worker: &mut Worker,
    exploration: &Exploration,
    threshold: &Threshold,
) -> Result<Option<Origin>, Fail> {
    let Distance::Near { leaps: needed, .. } = threshold.distance else {
        return Ok(None);
    };
    let explored = &exploration.explored;
    let own = explored
        .leaps
        .iter()
        .filter(|(_, leap)| *leap == threshold.leap);
    let mut own: Vec<_> = own.map(|&(edge, _)| edge).collect();
    // Whoever is inside may still leave in the search, while one who is not may have its own long wait.
    let is_inside = |status: Status| !status.in_call() && !status.resting();
    own.sort_by_key(|edge| explored.graph.those(edge.from, is_inside).is_empty());
    // A thread that can do it alone makes the shortest schedule.
    let attempts = [true, false].into_iter();
    for (alone, thread) in attempts.flat_map(|alone| system.threads().map(move |it| (alone, it))) {
        let allowed = |edge: Edge| {
            let is_own = edge.label.thread() == thread;
            let leaves_loop = threshold.leap == Leap::Fold && is_own && edge.label.returns();
            !edge.label.spurious() && !leaves_loop && (is_own || !alone)
        };
        let Some(cycle) = cycle(&explored.graph, &own, thread, allowed) else {
            continue;
        };
        let Some(lead_in) =
            (explored.graph).path_to(StateId::INITIAL, |_| true, |it| it == cycle[0].from)
        else {
            continue;
        };
        let leaps = |path: &[Edge]| path.iter().filter(|edge| own.contains(edge)).count();
        let mut rounds = match threshold.leap {
            Leap::Fold => needed,
            Leap::Shift(_) => needed.saturating_sub(leaps(&lead_in)) / leaps(&cycle),
        };
        let mut pump = Pump {
            lead_in: moves(&lead_in),
            cycle: moves(&cycle),
            rounds: rounds.min(REACH / cycle.len()),
        };
        let mut done = worker.pump(&pump)?;
        if threshold.leap == Leap::Fold && done == Some(pump.rounds) {
            // The loop only asks for something else there, so the thread's steps have to be counted.
            let own = |path: &[Edge]| path.iter().filter(|it| it.label.thread() == thread).count();
            rounds = (needed.saturating_sub(own(&lead_in)) / own(&cycle)).saturating_sub(MARGIN);
            if rounds < pump.rounds {
                pump.rounds = rounds;
                done = worker.pump(&pump)?;
            }
        }
        match done {
            // It was cut short for its length, and nothing happened on the way.
            Some(done) if done == pump.rounds && done < rounds => return Ok(None),
            Some(done) => pump.rounds = done,
            None => continue,
        }
        let knot = exploration.world_after(system, &pump.lead_in);
        return Ok(Some(Origin { pump, knot }));
    }
    Ok(None)
}

/// The shortest loop that starts with the first of the thread's leaps that lies on one.
fn cycle(
    graph: &Graph,
    leaps: &[Edge],
    thread: ThreadId,
    allowed: impl Fn(Edge) -> bool + Copy,
) -> Option<Vec<Edge>> {
    let leaps = || (leaps.iter()).filter(|&&edge| edge.label.thread() == thread && allowed(edge));
    let mut component_of = vec![0; graph.size()];
    for_each_component(
        graph.size(),
        leaps().map(|edge| edge.from.0),
        |state| {
            let edges = graph
                .edges(StateId(state))
                .filter(move |&edge| allowed(edge));
            edges.map(|edge| Link::plain(edge.to.0))
        },
        |component| {
            for &member in component.members {
                component_of[member as usize] = component.members[0];
            }
        },
    );
    let &leap = leaps().find(|it| component_of[it.from.index()] == component_of[it.to.index()])?;
    let back = graph.path_to(leap.to, allowed, |state| state == leap.from)?;
    Some([vec![leap], back].concat())
}
