//! The search for any problem, machine and memory model: states are encoded worlds.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use hashbrown::HashSet;

use super::builder::{Builder, Guess};
use super::graph::{Edge, StateId};
use super::index::Index;
use crate::model::{Action, ThreadId, World};

struct Store {
    index: Index,
    bytes: Vec<u8>,
    /// Where each state starts in `bytes`, and one more for the end.
    offsets: Vec<usize>,
}

impl Store {
    fn get(&self, state: StateId) -> &[u8] {
        &self.bytes[self.offsets[state.index()]..self.offsets[state.index() + 1]]
    }

    fn intern(&mut self, builder: &mut Builder, world: &World) -> StateId {
        let (bytes, offsets) = (&mut self.bytes, &mut self.offsets);
        let start = bytes.len();
        world.encode(bytes);
        builder.result.copied += (bytes.len() - start) as u64;
        let hash = FixedState::default().hash_one(&bytes[start..]);
        let same =
            |id: StateId| bytes[offsets[id.index()]..offsets[id.index() + 1]] == bytes[start..];
        let id = self.index.intern(hash, same);
        if id.index() + 1 < offsets.len() {
            bytes.truncate(start);
            return id;
        }
        offsets.push(bytes.len());
        builder.bytes = bytes.len();
        builder.add_state(world);
        id
    }
}

pub fn search(builder: &mut Builder) {
    let (system, code) = (builder.search.system, builder.search.automata);
    let mut store = Store {
        index: Index::new(),
        bytes: Vec::new(),
        offsets: vec![0],
    };
    let mut world = builder.search.initial.clone();
    let mut after = world.clone();
    let (mut moves, mut used) = (Vec::new(), HashSet::new());
    store.intern(builder, &world);
    while let Some(from) = builder.next_state() {
        world.decode(store.get(from));
        let is_alone = |it: &ThreadId| {
            (builder.search).is_alone(world.places[it.index()], world.locals[it.index()])
                && world.memory.buffer(*it).next().is_none()
        };
        let has_lone = system.threads().any(|it| is_alone(&it));
        for thread in system.threads().filter(|it| !has_lone || is_alone(it)) {
            system.moves(&world, &code, thread, &mut moves);
        }
        for next in moves.drain(..) {
            let me = next.thread.index();
            let (place, at) = (world.places[me], world.locals[me]);
            after.copy_from(&world);
            let (effect, label) = builder.search.step(&mut after, next);
            builder.result.truncated |= effect.truncated;
            if matches!(effect.action, Action::Op(_)) && used.insert((next.thread, place.stage, at))
            {
                builder.note_use(next.thread, place, at);
            }
            match label {
                Ok(label) => {
                    let to = store.intern(builder, &after);
                    if code.state(at).ends_by_itself() {
                        builder.add_guessed(Edge { from, label, to }, Guess::Fold);
                    } else {
                        builder.add_edge(label, to);
                    }
                }
                Err(why) => match builder.shift(|| world.clone(), next, why) {
                    Ok((label, after, guess)) => {
                        let to = store.intern(builder, &after);
                        builder.add_guessed(Edge { from, label, to }, guess);
                    }
                    Err(why) => builder.leave_open(from, next, why),
                },
            }
        }
        builder.end_state();
    }
}
