//! The search for code that uses only atomics under sequential consistency: a state is one integer.
//!
//! There a step depends on one thread and one cell, so every step is taken once, by
//! [`System::step`](crate::model::System::step), and from then on is a look-up and an exclusive or.

mod needs;
mod tabulate;

use std::hash::{BuildHasher, Hash};
use std::ops::Shr;

use foldhash::quality::FixedState;
use hashbrown::HashMap;

use self::tabulate::{Field, Location, Tables, Thread};
use super::builder::Builder;
use super::graph::{Edge, StateId};
use super::index::Index;
use crate::guest::problem::Scene;

/// How many states are expanded together, so that their successors' slots are fetched together.
const BATCH: usize = 32;

/// A state. The narrower type halves the memory.
trait Word: Copy + Eq + Hash + Into<u128> + Shr<u32, Output = Self> {
    fn narrow(wide: u128) -> Self;

    fn get(self, field: Field) -> usize {
        (self >> field.shift).into() as usize & field.mask
    }
}

impl Word for u64 {
    fn narrow(wide: u128) -> Self {
        wide as u64
    }
}

impl Word for u128 {
    fn narrow(wide: u128) -> Self {
        wide
    }
}

/// Returns false, having done nothing, if tables do not apply.
pub fn search(builder: &mut Builder) -> bool {
    let Some(mut tables) = Tables::new(builder.search) else {
        return false;
    };
    needs::narrow(&mut tables, builder.search);
    if tables.bits < u64::BITS {
        run::<u64>(builder, &tables);
    } else {
        run::<u128>(builder, &tables);
    }
    true
}

struct Store<W> {
    index: Index,
    states: Vec<W>,
    /// The marks of a state depend only on the threads' places, of which there are few combinations.
    marks: HashMap<u128, u8>,
}

impl<W: Word> Store<W> {
    fn intern(&mut self, builder: &mut Builder, tables: &Tables, state: W, hash: u64) -> StateId {
        let same = |id: StateId| self.states[id.index()] == state;
        let id = self.index.intern(hash, same);
        if id.index() == self.states.len() {
            self.states.push(state);
            let (system, graph) = (builder.search.system, &mut builder.result.graph);
            let mut key = 0;
            for location in locations(tables, state) {
                key = key << 5
                    | u128::from(location.place.stage << 1 | u8::from(location.place.begun));
            }
            let marks = *self.marks.entry(key).or_insert_with(|| {
                let places: Vec<_> = locations(tables, state)
                    .map(|location| location.place)
                    .collect();
                let scene = Scene {
                    roles: &system.roles,
                    places: &places,
                    ledger: &[],
                    priorities: &[],
                };
                graph.observe(system, scene)
            });
            graph.marks.push(marks);
        }
        id
    }

    /// Adds the shifted edge that takes the place of a blocked step, or leaves the state open.
    #[cold]
    fn shift(&mut self, builder: &mut Builder, tables: &Tables, from: StateId, blocked: u32) {
        let (next, why) = tables.blocked[blocked as usize];
        let (search, state) = (builder.search, self.states[from.index()].into());
        match builder.shift(|| tables.world(search, state), next, why) {
            Ok((label, after, guess)) => match tables.state(search, &after).map(W::narrow) {
                Some(state) => {
                    let to = self.intern(builder, tables, state, hash(state));
                    builder.add_guessed(Edge { from, label, to }, guess);
                }
                None => builder.leave_open(from, next, why),
            },
            Err(why) => builder.leave_open(from, next, why),
        }
    }
}

/// Where each thread is.
fn locations(tables: &Tables, state: impl Word) -> impl Iterator<Item = &Location> {
    (tables.threads.iter()).map(move |thread| &thread.locations[state.get(thread.field)])
}

fn hash(state: impl Word) -> u64 {
    FixedState::default().hash_one(state)
}

fn run<W: Word>(builder: &mut Builder, tables: &Tables) {
    let mut store = Store {
        index: Index::new(),
        states: Vec::new(),
        marks: HashMap::new(),
    };
    let initial = W::narrow(tables.initial);
    store.intern(builder, tables, initial, hash(initial));
    let unreached = |thread: &Thread| vec![false; thread.locations.len()];
    let mut reached: Vec<_> = tables.threads.iter().map(unreached).collect();
    let (mut successors, mut counts) = (Vec::new(), Vec::new());
    'search: while let Some(first) = builder.next_state() {
        for &state in store.states[first.index()..].iter().take(BATCH) {
            let (mut by_any, mut by_several, mut has_lone) = (0, 0, false);
            for location in locations(tables, state) {
                by_several |= by_any & location.needs;
                by_any |= location.needs;
                has_lone |= location.goes_alone;
            }
            for (thread, reached) in tables.threads.iter().zip(&mut reached) {
                let index = state.get(thread.field);
                let location = &thread.locations[index];
                if has_lone && !location.goes_alone {
                    continue;
                }
                reached[index] = true;
                let by_others = by_several | by_any & !location.needs;
                for step in &location.steps[state.get(location.cell)] {
                    let next = W::narrow((state.into() ^ step.change) & (by_others | step.needs));
                    successors.push((step, next, hash(next)));
                }
            }
            counts.push(successors.len());
        }
        store.index.fetch(successors.iter().map(|it| it.2));
        let mut start = 0;
        for end in counts.drain(..) {
            let Some(state) = builder.next_state() else {
                break 'search;
            };
            for &(step, next, hash) in &successors[start..end] {
                match step.blocked {
                    Some(blocked) => store.shift(builder, tables, state, blocked),
                    None if step.change == 0 => builder.add_edge(step.label, state),
                    None => {
                        let to = store.intern(builder, tables, next, hash);
                        builder.add_edge(step.label, to);
                    }
                }
            }
            builder.end_state();
            start = end;
        }
        successors.clear();
    }
    // The statuses come last, so that they and the index never take memory at the same time.
    drop(store.index);
    for &state in &store.states {
        let statuses = locations(tables, state).map(|location| location.status);
        builder.result.graph.statuses.extend(statuses);
    }
    for (id, thread) in builder.search.system.threads().zip(&tables.threads) {
        for (location, &is_reached) in thread.locations.iter().zip(&reached[id.index()]) {
            if is_reached {
                builder.note_use(id, location.place, location.at);
            }
        }
    }
}
