//! The search for any problem, machine and memory model: states are encoded worlds.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use hashbrown::HashSet;

use super::builder::{Blocked, Builder};
use super::graph::Label;
use super::index::Index;
use super::{StateId, Status};
use crate::model::{Action, Op, World};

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
        let Self {
            index,
            bytes,
            offsets,
        } = self;
        let start = bytes.len();
        world.encode(bytes);
        let same =
            |id: StateId| bytes[offsets[id.index()]..offsets[id.index() + 1]] == bytes[start..];
        let id = index.intern(FixedState::default().hash_one(&bytes[start..]), same);
        if id.index() + 1 < offsets.len() {
            bytes.truncate(start);
            return id;
        }
        offsets.push(bytes.len());
        let system = builder.search.system;
        builder.result.graph.statuses.extend(
            system
                .threads()
                .map(|thread| Status::of(system, world, thread)),
        );
        let marks = builder
            .observer
            .observe(system.scene(world), world.race.is_some());
        builder.add_state(marks);
        id
    }
}

pub fn search(builder: &mut Builder) {
    let (system, mut code) = (builder.search.system, builder.search.automata);
    let mut store = Store {
        index: Index::new(),
        bytes: Vec::new(),
        offsets: vec![0],
    };
    let mut world = system.initial(&mut code, builder.search.memory);
    let mut after = world.clone();
    let (mut moves, mut used) = (Vec::new(), HashSet::new());
    store.intern(builder, &world);
    while let Some(state) = builder.next_state() {
        world.decode(store.get(state));
        system
            .threads()
            .for_each(|thread| system.moves(&world, &code, thread, &mut moves));
        for next in moves.drain(..) {
            let (place, at) = (
                world.places[next.thread.index()],
                world.locals[next.thread.index()],
            );
            after.copy_from(&world);
            let effect = system.step(&mut after, &mut code, next);
            if matches!(effect.action, Action::Op(_)) && used.insert((next.thread, place.stage, at))
            {
                builder.note_use(next.thread, place, at);
            }
            let mut obstacle = builder.obstacle(&effect);
            if let (Some(Blocked::Writes(cell, count)), Action::Op(Op::Signal(_))) =
                (obstacle, effect.action)
                && builder.search.saturate
            {
                after.memory.release(next.thread, cell, count - 1);
                obstacle = effect.halt.map(Blocked::Halt);
            }
            if let Some(why) = obstacle {
                builder.leave_open(state, next, why);
            } else {
                let to = store.intern(builder, &after);
                builder.add_edge(
                    Label::new(system, place, next, &effect, code.on_loop(at)),
                    to,
                );
            }
        }
        builder.end_state();
    }
}
