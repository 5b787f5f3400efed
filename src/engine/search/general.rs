//! The search for any problem, machine and memory model: states are encoded worlds.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use hashbrown::HashSet;

use super::builder::{Builder, Guess};
use super::graph::{Edge, Label, StateId};
use super::index::Index;
use super::persistent::Persistent;
use super::symmetry::Symmetry;
use crate::model::{Action, ThreadSet, World};

/// Encoded worlds, end to end.
struct Worlds {
    bytes: Vec<u8>,
    /// Where each starts in `bytes`, and one more for the end.
    offsets: Vec<usize>,
}

impl Worlds {
    fn new() -> Self {
        Self {
            bytes: Vec::new(),
            offsets: vec![0],
        }
    }

    fn get(&self, state: StateId) -> &[u8] {
        &self.bytes[self.offsets[state.index()]..self.offsets[state.index() + 1]]
    }

    /// Encodes a world after the others, in place of any that was not kept.
    fn draft(&mut self, world: &World) -> StateId {
        let id = self.offsets.len() - 1;
        self.bytes.truncate(self.offsets[id]);
        world.encode(&mut self.bytes);
        StateId(id as u32)
    }

    fn drafted(&self) -> &[u8] {
        &self.bytes[self.offsets[self.offsets.len() - 1]..]
    }

    fn keep(&mut self) {
        self.offsets.push(self.bytes.len());
    }
}

struct Store<'a> {
    index: Index,
    worlds: Worlds,
    /// With symmetry, the index goes by the sorted form of each world.
    symmetry: Option<(Symmetry<'a>, Worlds)>,
}

impl Store<'_> {
    /// The state that stands for a world, and whether it is that very world.
    fn intern(&mut self, builder: &mut Builder, world: &World) -> (StateId, bool) {
        let next = self.worlds.draft(world);
        let keys = match &mut self.symmetry {
            Some((symmetry, keys)) => {
                keys.draft(symmetry.sorted(world));
                &*keys
            }
            None => &self.worlds,
        };
        let key = keys.drafted();
        builder.result.copied += key.len() as u64;
        let hash = FixedState::default().hash_one(key);
        let id = self.index.intern(hash, |id| keys.get(id) == key);
        if id != next {
            let is_exact = self.symmetry.is_none() || self.worlds.get(id) == self.worlds.drafted();
            return (id, is_exact);
        }
        self.worlds.keep();
        builder.bytes = self.worlds.bytes.len();
        if let Some((_, keys)) = &mut self.symmetry {
            keys.keep();
            builder.bytes += keys.bytes.len();
        }
        builder.add_state(world);
        (id, true)
    }

    /// Adds the step from a state to a world.
    fn link(
        &mut self,
        builder: &mut Builder,
        (from, label): (StateId, Label),
        world: &World,
        guess: Option<Guess>,
    ) {
        let (to, is_exact) = self.intern(builder, world);
        let edge = Edge { from, label, to };
        builder.result.guessed.extend(guess.map(|it| (edge, it)));
        match is_exact {
            true => builder.add_edge(label, to),
            false => builder.result.renamed.push(edge),
        }
    }

    fn spare(&mut self, world: &World) -> ThreadSet {
        let symmetry = self.symmetry.as_mut();
        symmetry.map_or(ThreadSet::default(), |it| it.0.spare(world))
    }
}

pub fn search<'a>(builder: &mut Builder<'a>, symmetry: Option<Symmetry<'a>>) {
    let (search, code) = (builder.search, builder.search.automata);
    let mut store = Store {
        index: Index::new(),
        worlds: Worlds::new(),
        symmetry: symmetry.map(|it| (it, Worlds::new())),
    };
    let mut persistent = Persistent::new(search);
    let mut world = search.initial.clone();
    let mut after = world.clone();
    let (mut moves, mut used) = (Vec::new(), HashSet::new());
    store.intern(builder, &world);
    while let Some(from) = builder.next_state() {
        world.decode(store.worlds.get(from));
        persistent.moves(&world, || store.spare(&world), &mut moves);
        for next in moves.drain(..) {
            let me = next.thread.index();
            let (place, at) = (world.places[me], world.locals[me]);
            after.copy_from(&world);
            let (effect, label) = search.step(&mut after, next);
            builder.result.truncated |= effect.truncated;
            if matches!(effect.action, Action::Op(_)) && used.insert((next.thread, place.stage, at))
            {
                builder.note_use(next.thread, place, at);
            }
            let shifted = match label {
                Ok(label) => {
                    let Some(early) = builder.shift_early(&world, next, &after) else {
                        let guess = code.state(at).ends_by_itself().then_some(Guess::Fold);
                        store.link(builder, (from, label), &after, guess);
                        continue;
                    };
                    Ok(early)
                }
                Err(why) => builder.shift(|| world.clone(), next, why),
            };
            match shifted {
                Ok((label, after, guess)) => {
                    store.link(builder, (from, label), &after, Some(guess))
                }
                Err(why) => builder.leave_open(from, next, why),
            }
        }
        builder.end_state();
    }
    builder.result.may_lack_loops = persistent.has_pruned || store.symmetry.is_some();
    for class in store.symmetry.iter().flat_map(|it| it.0.classes()) {
        builder.result.share_among(class);
    }
}
