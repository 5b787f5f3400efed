//! Which atomics a waiter watches.
//!
//! A thread *spins* in a state if it can go round a loop of its entry code from there, alone and awake. It
//! *watches* the atomics that it reads on the way and that some other thread writes.

use hashbrown::{HashMap, HashSet};

use super::walk::Walk;
use super::{Habit, HabitKind, Word};
use crate::components::{Link, for_each_component};
use crate::engine::Use;
use crate::engine::criteria::spins;
use crate::engine::search::{Edge, StateId};
use crate::model::{CellId, Op, ThreadId, ThreadSet};

/// For each state in which one thread spins, the reads by which it watches.
type Watches<'a> = HashMap<StateId, Vec<&'a Use>>;

pub fn find(walk: &Walk, uses: &[Use]) -> Vec<Habit> {
    let mut writers = HashMap::<_, ThreadSet>::new();
    for write in uses.iter().filter(|it| it.op.may_write_atomic()) {
        let of_cell = writers.entry(write.op.cell()).or_default();
        of_cell.insert(write.thread);
    }
    let threads = ThreadId::all(walk.graph.threads);
    let watches = Vec::from_iter(threads.map(|thread| watches(walk, thread, &writers)));

    let (mut habits, mut seen) = (Vec::new(), HashSet::new());
    for state in walk.states() {
        let reads = watches.iter().filter_map(|it| it.get(&state)).flatten();
        for &read in reads.clone() {
            let is_rival = |it: &&&Use| it.thread > read.thread && it.op.cell() == read.op.cell();
            let rivals = reads.clone().filter(is_rival);
            let beside = rivals.map(|it| HabitKind::SpinsBeside(it.thread));
            for kind in beside.chain([HabitKind::Spins(word(walk, state, read))]) {
                if seen.insert((kind, read.thread, read.op.cell())) {
                    habits.extend(example(walk, state, kind, read));
                }
            }
        }
    }
    habits
}

fn watches<'a>(
    walk: &Walk<'a>,
    thread: ThreadId,
    writers: &HashMap<Option<CellId>, ThreadSet>,
) -> Watches<'a> {
    let is_watching = |read: &&Use| {
        let has_others = |it: &ThreadSet| !it.without(ThreadSet::of(thread)).is_empty();
        let is_read = read.op.order().is_some() && !matches!(read.op, Op::Store { .. });
        // A folded loop that ends by itself is a loop only in the graph.
        is_read
            && !walk.automata.state(read.state).ends_by_itself()
            && writers.get(&read.op.cell()).is_some_and(has_others)
    };
    let follow = |edge: Edge| spins(walk.graph, thread, edge).then_some(Link::plain(edge.to.0));
    let in_entry = |&state: &StateId| walk.graph.status(state, thread).in_entry();
    let mut watches = Watches::new();
    for_each_component(
        walk.graph.size(),
        walk.states().filter(in_entry).map(|state| state.0),
        |state| walk.graph.edges(StateId(state)).filter_map(follow),
        |component| {
            if !component.has_loop() {
                return;
            }
            let members = component.members.iter().map(|&state| StateId(state));
            let acts = members.clone().filter_map(|state| walk.act(state, thread));
            let mut reads = Vec::from_iter(acts.filter(is_watching));
            reads.sort_by_key(|read| (read.op.cell(), read.site));
            reads.dedup_by_key(|read| read.op.cell());
            watches.extend(members.map(|state| (state, reads.clone())));
        },
    );
    watches
}

/// How the waiter came by what it reads, on the shortest way to a state.
fn word(walk: &Walk, state: StateId, read: &Use) -> Word {
    let (nodes, cell) = (&walk.automata.catalog.nodes, read.op.cell());
    let life = cell
        .and_then(|it| nodes.of(it))
        .map(|it| nodes.get(it).life);
    let mut in_this_call = true;
    for arrival in walk.history(state) {
        let Edge { from, label, .. } = arrival.edge;
        let is_own = label.thread() == read.thread;
        if life.is_some() && arrival.made == life {
            return match is_own {
                true => Word::Prepared,
                false => Word::MadeBy(label.thread()),
            };
        }
        in_this_call &= !(is_own && label.returns());
        // A spin on `swap` writes too, which prepares nothing.
        let is_the_spin = || (walk.act(from, read.thread)).is_some_and(|it| it.site == read.site);
        if is_own && in_this_call && arrival.wrote == cell && !is_the_spin() {
            return Word::Prepared;
        }
    }
    Word::Found
}

fn example(walk: &Walk, state: StateId, kind: HabitKind, read: &Use) -> Option<Habit> {
    let round = |thread| {
        (walk.graph).path(
            state,
            |it| spins(walk.graph, thread, it),
            |it| it.to == state,
        )
    };
    let mut cycle = round(read.thread)?;
    if let HabitKind::SpinsBeside(other) = kind {
        cycle.extend(round(other)?);
    }
    Some(Habit::new(kind, read, &walk.path_to(state), Some(&cycle)))
}
