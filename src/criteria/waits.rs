//! One pass per thread over the states in which it stays in a call. Progress, starvation freedom,
//! blocking in the remainder and bounded waiting are all read off its result.

use rayon::prelude::*;

use super::fairness::{Steps, Trap, keeps_waiting};
use crate::components::for_each_component;
use crate::model::{System, ThreadId, ThreadSet};
use crate::search::{Edge, Graph, StateId, Status};

/// Below this many states, starting threads costs more than it saves.
const PARALLEL_FROM: usize = 20_000;

pub const UNBOUNDED: u8 = u8::MAX;

pub struct Waits {
    pub victim: ThreadId,
    /// Where it can wait for ever in a fair run.
    pub traps: Vec<Trap>,
    /// For each state in which it is in a call, how often others can enter before the call returns.
    pub overtakes: Vec<u8>,
    /// The largest of those at the moment that it starts to wait.
    pub worst: u8,
    /// A bit for each state that has an entry by another that lies on a loop.
    pumps: Vec<u64>,
}

impl Waits {
    pub fn of_all(system: &System, graph: &Graph, parallel: bool) -> Vec<Self> {
        let victims: Vec<_> = system.foreground.iter().collect();
        let analyse = |&victim: &ThreadId| Self::of(system, graph, victim);
        if parallel && graph.size() >= PARALLEL_FROM {
            victims.par_iter().map(analyse).collect()
        } else {
            victims.iter().map(analyse).collect()
        }
    }

    fn of(system: &System, graph: &Graph, victim: ThreadId) -> Self {
        let size = graph.size();
        let mut waits = Self {
            victim,
            traps: Vec::new(),
            overtakes: vec![0; size],
            worst: 0,
            pumps: vec![0; size.div_ceil(64)],
        };
        let follow = |edge: Edge| keeps_waiting(victim, edge).then_some(edge);
        for_each_component(
            size,
            graph
                .states()
                .filter(|&state| graph.status(state, victim).in_call())
                .map(|state| state.0),
            |state| graph.edge_indices(StateId(state)),
            |state, edge| follow(graph.edge(StateId(state), edge)).map(|edge| edge.to.0),
            |component| {
                let members = || component.members.iter().map(|&state| StateId(state));
                let (mut stepping, mut most) = (ThreadSet::default(), 0);
                for edge in members()
                    .flat_map(|state| graph.edges(state))
                    .filter_map(follow)
                {
                    let enters = edge.label.enters();
                    if component.contains(edge.to.0) {
                        stepping.insert(edge.label.thread());
                        if enters {
                            most = UNBOUNDED;
                            waits.pumps[edge.from.index() / 64] |= 1 << (edge.from.index() % 64);
                        }
                    } else {
                        let further = waits.overtakes[edge.to.index()];
                        most = most.max(further + u8::from(enters && further < UNBOUNDED - 1));
                    }
                }
                members().for_each(|state| waits.overtakes[state.index()] = most);

                let excused = |state| {
                    graph
                        .those(state, Status::obliged)
                        .without(stepping)
                        .is_empty()
                };
                // On a multiprocessor, what holds for a thread that never steps holds in every member.
                let doubtful = system.one_processor();
                if members()
                    .take(if doubtful { usize::MAX } else { 1 })
                    .any(excused)
                {
                    let trap = Trap {
                        victim,
                        steps: Steps::Any,
                        states: members().collect(),
                    };
                    waits.traps.extend(if doubtful {
                        trap.refine(graph)
                    } else {
                        vec![trap]
                    });
                }
            },
        );
        let starts = graph
            .states()
            .flat_map(|state| graph.edges(state))
            .filter(|&edge| waits.starts(edge));
        waits.worst = starts
            .map(|edge| waits.overtakes[edge.to.index()])
            .max()
            .unwrap_or(0);
        waits
    }

    pub fn pumps(&self, state: StateId) -> bool {
        self.pumps[state.index() / 64] >> (state.index() % 64) & 1 == 1
    }

    /// Whether the victim waits after this edge.
    pub fn starts(&self, edge: Edge) -> bool {
        edge.label.waits() && edge.label.thread() == self.victim
    }
}
