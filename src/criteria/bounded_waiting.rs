//! Bounded waiting fails if the entries by others while one thread waits have no bound, or exceed the
//! exercise's. A thread waits once it has run an operation on a loop of its entry code, or has gone to
//! sleep. No fairness is needed: the bound must hold however slow the waiting thread is.

use super::fairness::keeps_waiting;
use super::waits::{UNBOUNDED, Waits};
use super::{Claim, Finding, moves};
use crate::search::{Edge, Graph, StateId};

pub fn bound(waits: &[Waits]) -> Option<u32> {
    let worst = waits.iter().map(|waits| waits.worst).max().unwrap_or(0);
    (worst != UNBOUNDED).then_some(worst.into())
}

pub fn find(graph: &Graph, waits: &[Waits], allowed: Option<u32>) -> Option<Finding> {
    let waits = waits.iter().rev().max_by_key(|waits| waits.worst)?;
    if waits.worst != UNBOUNDED && allowed.is_none_or(|allowed| u32::from(waits.worst) <= allowed) {
        return None;
    }
    let left = |state: StateId| waits.overtakes[state.index()];
    let waiting = |edge: Edge| keeps_waiting(waits.victim, edge);
    let mut steps = graph.path(
        StateId::INITIAL,
        |_| true,
        |edge| waits.starts(edge) && left(edge.to) == waits.worst,
    )?;
    let doorway = steps.len();
    let end = |steps: &[Edge]| steps[steps.len() - 1].to;

    let mut cycle = None;
    if waits.worst == UNBOUNDED {
        let waiting = |edge: Edge| waiting(edge) && left(edge.to) == UNBOUNDED;
        steps.extend(graph.path_to(end(&steps), waiting, |state| waits.pumps[state.index()])?);
        let origin = end(&steps);
        let mut entries = graph
            .edges(origin)
            .filter(|&edge| waiting(edge) && edge.label.enters());
        let round = entries.find_map(|entry| {
            Some([
                vec![entry],
                graph.path_to(entry.to, waiting, |state| state == origin)?,
            ])
        });
        let mut round = round?.concat();
        // The story is shorter if the loop begins as early as it can.
        while steps.len() > doorway && steps.last() == round.last() {
            steps.pop();
            round.rotate_right(1);
        }
        cycle = Some(moves(&round));
    } else {
        let loses_none = |edge: Edge| {
            waiting(edge)
                && left(edge.to).checked_add(edge.label.enters().into()) == Some(left(edge.from))
        };
        while left(end(&steps)) > 0 {
            steps.extend(graph.path(end(&steps), loses_none, |edge| edge.label.enters())?);
        }
    }
    Some(Finding {
        claim: Claim::Overtaking,
        victim: Some(waits.victim),
        steps: moves(&steps),
        cycle,
        doorway,
    })
}
