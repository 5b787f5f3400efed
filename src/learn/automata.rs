//! The learned code, as tables. This is all that the search knows of a submission.

use serde::{Deserialize, Serialize};

use crate::components::{Link, for_each_component};
use crate::model::{
    Catalog, Cell, CellId, Code, Local, LocalId, Op, Reply, System, ThreadId, Value,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    pub local: Local,
    /// Sorted by result. A result that is not here has not been learned.
    pub edges: Vec<(Reply, LocalId)>,
    /// Whether the state can be reached from itself. A thread waits once it has run such a state.
    pub on_loop: bool,
}

/// A loop that never came back to an earlier state was closed by ignoring what it counts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Folded {
    /// The rounds that are followed exactly.
    pub rounds: u32,
    /// The steps after which such a loop was seen to do something else, if it was.
    pub leaves_after: Option<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Automata {
    pub states: Vec<State>,
    /// For each thread, the start of each of its stages.
    pub starts: Vec<Vec<LocalId>>,
    pub catalog: Catalog,
    /// For each cell, the values that were tried.
    pub values: Vec<Vec<Value>>,
    pub folded: Option<Folded>,
    /// How many results were tried, as a measure of what learning cost.
    pub questions: usize,
}

impl Automata {
    pub fn ops(&self) -> impl Iterator<Item = Op> {
        self.states.iter().filter_map(|state| state.local.op())
    }

    pub fn on_loop(&self, at: LocalId) -> bool {
        self.states[at.index()].on_loop
    }

    /// Whether every index is in range. The tables come from the student's process.
    pub fn is_well_formed(&self, system: &System) -> bool {
        let state = |id: &LocalId| id.index() < self.states.len();
        let cell = |id: CellId| id.index() < self.catalog.cells.len();
        let op = |op: Op| {
            op.cell().is_none_or(cell)
                && op
                    .unlocks()
                    .is_none_or(|(id, held)| cell(id) && held < self.catalog.contents.len() as u64)
        };
        self.states
            .first()
            .is_some_and(|idle| idle.local == Local::Return(0))
            && self.values.len() == self.catalog.cells.len()
            && self
                .starts
                .iter()
                .map(Vec::len)
                .eq(system.roles.iter().map(|role| role.stages.len()))
            && self.starts.iter().flatten().all(state)
            && self
                .states
                .iter()
                .flat_map(|from| &from.edges)
                .all(|(_, to)| state(to))
            && self.ops().all(op)
    }

    pub(super) fn mark_loops(&mut self) {
        let states = &self.states;
        let edges = |state: u32| states[state as usize].edges.iter();
        let mut looping = Vec::new();
        for_each_component(
            states.len(),
            0..states.len() as u32,
            |state| edges(state).map(|(_, to)| Link::plain(to.0)),
            |component| {
                if component.has_loop() {
                    looping.extend_from_slice(component.members);
                }
            },
        );
        looping
            .into_iter()
            .for_each(|state| self.states[state as usize].on_loop = true);
    }
}

impl Code for &Automata {
    fn start(&mut self, thread: ThreadId, stage: usize) -> LocalId {
        self.starts[thread.index()][stage]
    }

    fn local(&self, at: LocalId) -> Local {
        self.states[at.index()].local
    }

    fn resume(&mut self, at: LocalId, reply: Reply) -> Option<LocalId> {
        let edges = &self.states[at.index()].edges;
        edges
            .binary_search_by_key(&reply, |edge| edge.0)
            .ok()
            .map(|found| edges[found].1)
    }

    fn cells(&self) -> &[Cell] {
        &self.catalog.cells
    }
}
