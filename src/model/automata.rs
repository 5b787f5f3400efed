//! The learned code, as tables. This is all that the engine knows of a submission.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::cell::{Catalog, Cell, CellId, CellType, MutexValue, Value};
use super::code::{Code, Local, LocalId, Site};
use super::nodes::{NodeId, Nodes};
use super::op::{Op, Reply};
use super::order::Order;
use super::schedule::ThreadId;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    pub local: Local,
    /// Sorted by result. A result that is not here has not been learned.
    pub edges: Vec<(Reply, LocalId)>,
    /// Whether the state can be reached from itself. A thread waits once it has run such a state.
    pub on_loop: bool,
    /// Set if it also stands for the later rounds of a loop that counts in a local.
    pub fold: Option<Fold>,
    /// See [`Code::holds`].
    pub holds: Vec<NodeId>,
}

/// A loop that never came back to an earlier state was closed by leaving out what it counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Fold {
    pub ending: Ending,
    /// The rounds that are followed exactly.
    pub rounds: u32,
}

/// Whether a folded loop stops by itself, when every round has the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Ending {
    NotSeen,
    /// After this many steps.
    After(usize),
    /// When its counter is at this value, which is too far away to be reached by running it.
    At(Value),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Automata {
    pub states: Vec<State>,
    /// For each thread, the start of each of its stages.
    pub starts: Vec<Vec<LocalId>>,
    pub catalog: Catalog,
    /// For each cell, the values that were tried, in ascending order. For a mutex, its contents.
    pub values: Vec<Vec<Value>>,
}

impl State {
    pub fn new(local: Local) -> Self {
        Self {
            local,
            edges: Vec::new(),
            on_loop: false,
            fold: None,
            holds: Vec::new(),
        }
    }

    /// Whether it lies in a folded loop that has been run to its end.
    pub fn ends_by_itself(&self) -> bool {
        self.fold
            .is_some_and(|fold| matches!(fold.ending, Ending::After(_)))
    }

    #[inline]
    pub fn after(&self, reply: Reply) -> Option<LocalId> {
        let found = self.edges.binary_search_by_key(&reply, |edge| edge.0);
        found.ok().map(|index| self.edges[index].1)
    }
}

impl Automata {
    pub fn state(&self, at: LocalId) -> &State {
        &self.states[at.index()]
    }

    pub fn ops(&self) -> impl Iterator<Item = Op> {
        self.states.iter().filter_map(|state| state.local.op())
    }

    pub fn on_loop(&self, at: LocalId) -> bool {
        self.state(at).on_loop
    }

    /// Whether the code has been asked about this value of the cell.
    pub fn knows(&self, cell: CellId, value: Value) -> bool {
        self.values[cell.index()].binary_search(&value).is_ok()
    }

    /// Replaces the orderings at some places. A `Relaxed` fence stands for none.
    pub fn reorder(&mut self, orderings: &BTreeMap<Site, Order>) {
        for state in &mut self.states {
            if let Local::Op(op, site) = &mut state.local
                && let Some(&new) = orderings.get(site)
                && let Op::Load { order, .. }
                | Op::Store { order, .. }
                | Op::Update { order, .. }
                | Op::Exchange { success: order, .. }
                | Op::Fence(order) = op
            {
                *order = new;
            }
        }
    }

    /// Whether every index is in range, for threads with so many stages each. The tables come from the
    /// student's process.
    pub fn is_well_formed(&self, stages: &[usize]) -> bool {
        let Catalog {
            cells, contents, ..
        } = &self.catalog;
        let state = |id: &LocalId| id.index() < self.states.len();
        let held = |value: &Value| *value < contents.len() as Value;
        let cell = |id: CellId| id.index() < cells.len();
        let op = |op: Op| {
            op.cell().is_none_or(cell)
                && (op.unlocks()).is_none_or(|(id, value)| cell(id) && held(&value))
        };
        let mutex = |(cell, values): (&Cell, &Vec<Value>)| {
            let initial = MutexValue::unpack(cell.initial).contents;
            !cell.ty.is_mutex() || values.iter().chain([&initial]).all(held)
        };
        let mut edges = self.states.iter().flat_map(|from| &from.edges);
        (self.states.first()).is_some_and(|idle| idle.local == Local::Return(0))
            && self.values.len() == cells.len()
            && cells.iter().zip(&self.values).all(mutex)
            && self.starts.iter().map(Vec::len).eq(stages.iter().copied())
            && self.starts.iter().flatten().all(state)
            && edges.all(|(_, to)| state(to))
            && self.ops().all(op)
            && cells.last().is_none_or(|it| it.ty != CellType::RwLock)
            && (self.catalog.nodes)
                .is_well_formed(cells, self.states.iter().flat_map(|it| &it.holds))
    }
}

impl Code for &Automata {
    fn start(&mut self, thread: ThreadId, stage: usize) -> LocalId {
        self.starts[thread.index()][stage]
    }

    fn local(&self, at: LocalId) -> Local {
        self.state(at).local
    }

    fn resume(&mut self, at: LocalId, reply: Reply) -> Option<LocalId> {
        self.state(at).after(reply)
    }

    fn cells(&self) -> &[Cell] {
        &self.catalog.cells
    }

    fn nodes(&self) -> &Nodes {
        &self.catalog.nodes
    }

    fn holds(&self, at: LocalId) -> &[NodeId] {
        &self.state(at).holds
    }

    fn unread(&self) -> Vec<CellId> {
        self.catalog.unread(self.ops())
    }

    fn all_ops(&self) -> Option<Vec<Op>> {
        Some(self.ops().collect())
    }
}
