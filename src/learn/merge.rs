//! Merges states that behave alike, which removes dead stack slots and back-off counters.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::Automata;
use super::automata::State;
use crate::model::{CellId, Local, LocalId, Op, Site, Update};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Merge {
    /// Wherever in the source they are.
    Alike,
    /// Only at the same place in the source, so that one place can be changed afterwards.
    SameSite,
    /// No state is merged. Loops are still those of the merged automata.
    Nothing,
}

impl Automata {
    pub(super) fn merged(mut self, merge: Merge) -> Self {
        let classes = classes(&self.states, merge == Merge::SameSite);
        if merge == Merge::Nothing {
            let mut merged = self.clone().quotient(&classes);
            merged.mark_loops();
            self.states
                .iter_mut()
                .zip(classes)
                .for_each(|(state, class)| state.on_loop = merged.on_loop(class));
            return self;
        }
        self.quotient(&classes)
    }

    fn quotient(mut self, classes: &[LocalId]) -> Self {
        let mut states = Vec::new();
        for (mut state, class) in self.states.into_iter().zip(classes) {
            if class.index() == states.len() {
                state
                    .edges
                    .iter_mut()
                    .for_each(|(_, to)| *to = classes[to.index()]);
                states.push(state);
            }
        }
        self.starts
            .iter_mut()
            .flatten()
            .for_each(|start| *start = classes[start.index()]);
        Self { states, ..self }
    }

    /// The automata in which some atomics never change, if no value read from them affects anything
    /// but themselves. A statistics counter would otherwise keep every loop from closing.
    pub fn ignoring(&self, ignored: impl Fn(CellId) -> bool) -> Option<Self> {
        let mut automata = self.clone();
        let touches = |state: &State| {
            state
                .local
                .op()
                .and_then(Op::cell)
                .filter(|&cell| ignored(cell))
        };
        for state in &mut automata.states {
            let (Some(cell), Local::Op(op, _)) = (touches(state), &mut state.local) else {
                continue;
            };
            let initial = self.catalog.cells[cell.index()].initial;
            match op {
                Op::Load { .. } => {}
                Op::Update {
                    update: Update::Add | Update::Sub | Update::Xor,
                    operand,
                    ..
                } => *operand = 0,
                Op::Update {
                    update: Update::Nand,
                    ..
                } => return None,
                Op::Store { value, .. } | Op::Update { operand: value, .. } => *value = initial,
                _ => return None,
            }
        }
        let classes = classes(&automata.states, false);
        let automata = automata.quotient(&classes);
        let indifferent = |state: &State| state.edges.iter().all(|edge| edge.1 == state.edges[0].1);
        automata
            .states
            .iter()
            .filter(|state| touches(state).is_some())
            .all(indifferent)
            .then_some(automata)
    }
}

/// The coarsest partition in which merged states ask for the same and go on alike. Classes are numbered
/// in the order of their first state.
fn classes(states: &[State], keep_sites: bool) -> Vec<LocalId> {
    let mut class = number(states.iter().map(|state| {
        let local = match state.local {
            Local::Op(op, _) if !keep_sites => Local::Op(op, Site::default()),
            local => local,
        };
        (local, state.edges.len())
    }));
    let mut sizes = vec![0; states.len()];
    class.iter().for_each(|class| sizes[class.index()] += 1);
    let mut next_class = sizes
        .iter()
        .position(|&size| size == 0)
        .unwrap_or(sizes.len());
    let mut predecessors = vec![Vec::new(); states.len()];
    for (index, state) in states.iter().enumerate() {
        state
            .edges
            .iter()
            .for_each(|(_, to)| predecessors[to.index()].push(index));
    }

    // Only a state with a successor that has changed class can have to leave its own.
    let mut dirty: Vec<usize> = (0..states.len()).collect();
    while !dirty.is_empty() {
        let successors = |index: usize| {
            states[index]
                .edges
                .iter()
                .map(|(_, to)| class[to.index()])
                .collect()
        };
        let splittable = dirty
            .drain(..)
            .filter(|&index| sizes[class[index].index()] > 1);
        let mut signed: Vec<(LocalId, Vec<LocalId>, usize)> =
            splittable.map(|i| (class[i], successors(i), i)).collect();
        signed.sort_unstable();
        for block in signed.chunk_by(|a, b| a.0 == b.0) {
            let old = block[0].0.index();
            let groups = || block.chunk_by(|a, b| a.1 == b.1);
            // Clean members keep the class. Without any, the largest group does.
            let keeper = groups()
                .max_by_key(|group| group.len())
                .filter(|_| block.len() == sizes[old]);
            for group in
                groups().filter(|group| keeper.is_none_or(|keeper| keeper[0].2 != group[0].2))
            {
                for &(_, _, index) in group {
                    class[index] = LocalId(next_class as u32);
                    dirty.extend(&predecessors[index]);
                }
                sizes[old] -= group.len();
                sizes[next_class] = group.len();
                next_class += 1;
            }
        }
        dirty.sort_unstable();
        dirty.dedup();
    }
    number(class.into_iter())
}

/// Numbers distinct keys in the order of their first appearance.
fn number<K: Eq + std::hash::Hash>(keys: impl Iterator<Item = K>) -> Vec<LocalId> {
    let mut numbers = HashMap::new();
    keys.map(|key| {
        let next = LocalId(numbers.len() as u32);
        *numbers.entry(key).or_insert(next)
    })
    .collect()
}
