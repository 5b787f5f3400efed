//! A deliberately naive checker, written from the definitions of the criteria alone.
//!
//! It shares no code with the engine. It interprets the program, keeps whole states in a map, and
//! treats leaving the remainder and leaving the critical section as steps of their own.

mod doorway;
mod graph;
mod machine;

use self::graph::{Edge, Graph};
use self::machine::{Machine, Phase};
use super::programs::Program;

/// Whether each criterion holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdicts {
    pub mutual_exclusion: bool,
    pub progress: bool,
    pub starvation_freedom: bool,
    pub no_blocking_in_remainder: bool,
    /// The most entries by others during one wait. None if there is no limit.
    pub bound: Option<u32>,
}

pub struct Judgement {
    pub verdicts: Verdicts,
    /// The first half of no blocking in the remainder, which is all that temporal logic can state.
    pub never_waits_alone: bool,
}

/// None for a program with a loop that has no shared access, or that is too large for this checker.
pub fn judge(program: &Program) -> Option<Judgement> {
    let machine = Machine::new(program);
    let graph = Graph::explore(&machine)?;
    let threads = || 0..program.threads;
    let phase = |state: usize, thread: usize| graph.states[state].threads[thread].phase;
    let count = |state, wanted| threads().filter(|&it| phase(state, it) == wanted).count();
    // A step that leaves a thread's phase as it was keeps that thread where it is.
    let stays_for_ever = |wanted| {
        threads().any(|thread| {
            graph.has_fair_cycle(|it| [it.from, it.to].map(|at| phase(at, thread)) == [wanted; 2])
        })
    };

    let overlap = (0..graph.states.len()).any(|state| count(state, Phase::Critical) > 1);
    let nobody_enters =
        graph.has_fair_cycle(|edge| count(edge.from, Phase::Entry) > 0 && !graph.enters(edge));
    let endless_exit = stays_for_ever(Phase::Exit);
    let waits_alone = graph.has_fair_cycle(|edge| {
        count(edge.from, Phase::Remainder) == program.threads - 1 && !graph.changes_phase(edge)
    });
    let mut bounds = Vec::new();
    for thread in threads() {
        bounds.push(overtakes(
            &graph,
            thread,
            &doorway::loops(&machine, &graph, thread)?,
        ));
    }
    let bounds: Option<Vec<_>> = bounds.into_iter().collect();
    Some(Judgement {
        verdicts: Verdicts {
            mutual_exclusion: !overlap,
            progress: !nobody_enters && !endless_exit,
            starvation_freedom: !stays_for_ever(Phase::Entry) && !endless_exit,
            no_blocking_in_remainder: !waits_alone && !needs_resting_thread(&graph, threads()),
            bound: bounds.and_then(|bounds| bounds.into_iter().max()),
        },
        never_waits_alone: !waits_alone,
    })
}

/// Whether threads can be stuck in a way that only a thread leaving its remainder could end.
///
/// That must last. Threads on their way into a plain deadlock, which a resting thread could still have
/// prevented, do not count.
fn needs_resting_thread(graph: &Graph, mut threads: std::ops::Range<usize>) -> bool {
    let resting =
        |state: usize, thread: usize| graph.states[state].threads[thread].phase == Phase::Remainder;
    let unaided = |edge: &Edge| !resting(edge.from, edge.thread);
    let gets_on_unaided = graph.leading_to(|edge| graph.changes_phase(edge), unaided);
    threads.any(|thread| {
        let gets_on = |edge: &Edge| edge.thread == thread && graph.changes_phase(edge);
        let gets_on = graph.leading_to(gets_on, |_| true);
        graph.has_fair_cycle(|edge| {
            let stuck = !resting(edge.from, thread) && !gets_on_unaided[edge.from];
            unaided(edge) && stuck && gets_on[edge.from]
        })
    })
}

/// The most entries by others while `thread` waits. It waits once it has left a place on a loop.
fn overtakes(graph: &Graph, thread: usize, on_loop: &[machine::Thread]) -> Option<u32> {
    let local = |state: usize| &graph.states[state].threads[thread];
    let still_entering = |edge: &Edge| local(edge.to).phase == Phase::Entry;
    let starts_waiting = |edge: &Edge| edge.thread == thread && on_loop.contains(local(edge.from));
    // The states in which the thread can be waiting and have been overtaken `count` times or more.
    let mut waiting = graph.following(starts_waiting, still_entering);
    for count in 0.. {
        let overtake = |edge: &Edge| waiting[edge.from] && graph.enters(edge);
        let once_more = graph.following(overtake, still_entering);
        if !once_more.contains(&true) {
            return Some(count);
        }
        if once_more == waiting {
            break;
        }
        waiting = once_more;
    }
    None
}
