//! Bounded waiting fails if the entries by others while one thread waits have no bound, or exceed the
//! exercise's. A thread waits once it has run an operation on a loop of its entry code, or has gone to
//! sleep. No fairness is needed: the bound must hold however slow the waiting thread is.

use super::fairness::keeps_waiting;
use super::waits::Waits;
use super::{Claim, Finding, moves};
use crate::components::UNBOUNDED;
use crate::learn::Automata;
use crate::model::{MemoryConfig, MemoryModel, Move, System};
use crate::search::{Edge, Graph, Label, StateId};

pub fn bound(waits: &[Waits]) -> Option<u32> {
    let worst = waits.iter().map(|waits| waits.worst).max().unwrap_or(0);
    (worst != UNBOUNDED).then_some(worst.into())
}

/// Whether one given schedule overtakes a waiting thread too often. The automata tell when it waits.
pub fn in_schedule(
    system: &System,
    mut code: &Automata,
    steps: &[Move],
    allowed: u32,
) -> Option<Finding> {
    let mut world = system.initial(&mut code, MemoryConfig::deepest(MemoryModel::Sc));
    // For each waiting thread, its doorway and its overtakes.
    let mut waits: Vec<Option<(usize, u32)>> = vec![None; system.roles.len()];
    let mut possible = Vec::new();
    for (taken, &next) in (1..).zip(steps) {
        let (place, at) = (
            *world.places.get(next.thread.index())?,
            world.locals[next.thread.index()],
        );
        possible.clear();
        system.moves(&world, &code, next.thread, &mut possible);
        let effect = possible
            .contains(&next)
            .then(|| system.step(&mut world, &mut code, next));
        let label = Label::new(
            system,
            place,
            next,
            &effect.filter(|effect| effect.halt.is_none())?,
            code.on_loop(at),
        );
        let own = &mut waits[next.thread.index()];
        *own = own
            .filter(|_| !label.returns())
            .or(label.waits().then_some((taken, 0)));
        waits
            .iter_mut()
            .flatten()
            .for_each(|(_, overtakes)| *overtakes += u32::from(label.enters()));
    }
    let (victim, (doorway, _)) = system
        .threads()
        .zip(waits)
        .find_map(|(thread, wait)| Some((thread, wait.filter(|wait| wait.1 > allowed)?)))?;
    Some(Finding {
        victim: Some(victim),
        doorway,
        ..Finding::finite(Claim::Overtaking, steps.into())
    })
}

pub fn find(graph: &Graph, waits: &[Waits], allowed: Option<u32>) -> Option<Finding> {
    let waits = waits.iter().rev().max_by_key(|waits| waits.worst)?;
    if waits.worst != UNBOUNDED && allowed.is_none_or(|allowed| u32::from(waits.worst) <= allowed) {
        return None;
    }
    let left = |state: StateId| waits.overtakes[state.index()];
    let waiting = |edge: Edge| keeps_waiting(waits.victim, edge);
    // One overtake more than is allowed is all that a finite witness needs.
    let mut needed = allowed
        .filter(|_| waits.worst != UNBOUNDED)
        .map_or(UNBOUNDED, |allowed| allowed as u8 + 1);
    let mut steps = graph.path(
        StateId::INITIAL,
        |_| true,
        |edge| waits.starts(edge) && left(edge.to) >= needed,
    )?;
    let doorway = steps.len();
    let end = |steps: &[Edge]| steps[steps.len() - 1].to;

    let mut cycle = None;
    if waits.worst == UNBOUNDED {
        let waiting = |edge: Edge| waiting(edge) && left(edge.to) == UNBOUNDED;
        steps.extend(graph.path_to(end(&steps), waiting, |state| waits.pumps(state))?);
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
        while needed > 0 {
            let enough = |edge: Edge| {
                waiting(edge) && left(edge.to) >= needed - u8::from(edge.label.enters())
            };
            steps.extend(graph.path(end(&steps), enough, |edge| edge.label.enters())?);
            needed -= 1;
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
