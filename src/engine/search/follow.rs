//! Takes the steps of the schedulers' runs again, on the answers that the code gave, and keeps what
//! they visit as a partial graph.
//!
//! The criteria judge that graph like any other. So a state that repeats in a fair stretch is a
//! liveness witness, and a long run yields the shortest witness among the steps that were seen.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use hashbrown::HashMap;

use super::graph::{Edge, Graph, Label, Mark, StateId};
use crate::model::{Automata, Effect, Local, MemoryConfig, MemoryModel, Move, System, World};
use crate::program::Sample;

/// Makes a move that is possible.
pub fn step(
    system: &System,
    mut code: &Automata,
    world: &mut World,
    next: Move,
) -> (Effect, Label) {
    let me = next.thread.index();
    let (place, on_loop) = (world.places[me], code.on_loop(world.locals[me]));
    let effect = system.step(world, &mut code, next);
    (effect, Label::new(system, place, next, &effect, on_loop))
}

/// One run on automata, of moves that come from elsewhere.
#[derive(Clone)]
pub struct Follower<'a> {
    system: &'a System,
    code: &'a Automata,
    world: World,
    possible: Vec<Move>,
}

impl<'a> Follower<'a> {
    pub fn new(system: &'a System, mut code: &'a Automata, memory: MemoryModel) -> Self {
        Self {
            world: system.initial(&mut code, MemoryConfig::deepest(memory)),
            system,
            code,
            possible: Vec::new(),
        }
    }

    /// Also returns what the thread was about to do. None if the move is not possible.
    pub fn take(&mut self, next: Move) -> Option<(Local, Effect, Label)> {
        let (system, code, world) = (self.system, self.code, &mut self.world);
        let local = code.state(*world.locals.get(next.thread.index())?).local;
        self.possible.clear();
        system.moves(world, &code, next.thread, &mut self.possible);
        let (effect, label) =
            (self.possible.contains(&next)).then(|| step(system, code, world, next))?;
        Some((local, effect, label))
    }
}

/// `visit` sees each step, with what its thread was about to do. A run ends at a move that is not
/// possible.
pub fn follow(
    system: &System,
    sample: &Sample,
    memory: MemoryModel,
    mut visit: impl FnMut(Local, &Effect),
) -> Graph {
    let (mut graph, mut ids, mut bytes) = (Graph::new(system), HashMap::new(), Vec::new());
    // States are told apart by a hash. A collision could only make a witness that fails to replay.
    let mut intern = |world: &World| {
        bytes.clear();
        world.encode(&mut bytes);
        let hash = FixedState::default().hash_one(&bytes);
        *ids.entry(hash).or_insert_with(|| {
            graph.add_state(system, world);
            StateId(graph.size() as u32 - 1)
        })
    };
    let start = Follower::new(system, &sample.script, memory);
    intern(&start.world);
    let (mut edges, mut crash) = (Vec::new(), None);
    for run in &sample.runs {
        let (mut follower, mut from) = (start.clone(), StateId::INITIAL);
        for &next in run {
            let Some((local, effect, label)) = follower.take(next) else {
                break;
            };
            visit(local, &effect);
            if effect.halt.is_some() {
                crash = Some((from, next));
                break;
            }
            let to = intern(&follower.world);
            edges.push(Edge { from, label, to });
            from = to;
        }
    }
    edges.sort_unstable();
    edges.dedup();
    let start = |state: usize| edges.partition_point(|edge| edge.from.index() < state) as u32;
    graph.offsets = (0..=graph.size()).map(start).collect();
    (graph.labels, graph.targets) = edges.iter().map(|edge| (edge.label, edge.to)).unzip();
    graph
        .marks
        .iter_mut()
        .for_each(|it| *it |= Mark::Open as u8);
    Graph { crash, ..graph }
}
