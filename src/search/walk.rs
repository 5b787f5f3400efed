//! Runs the compiled code under the seeded schedulers, and keeps what they visit as a partial graph.
//!
//! The criteria judge that graph like any other. So a state that repeats in a fair stretch is a
//! liveness witness, and a long run yields the shortest witness among the steps that were seen.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use super::graph::Label;
use super::schedulers::{self, Scheduler, Turn, any};
use super::sights::Observer;
use super::{Edge, Graph, Mark, StateId, Status};
use crate::model::{
    CellId, Choice, MemoryConfig, MemoryModel, Move, System, ThreadId, Value, World,
};
use crate::worker::Live;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct SamplePlan {
    pub seed: u64,
    /// The steps of all runs together.
    pub steps: usize,
    pub memory: MemoryModel,
}

pub struct Sampled {
    pub graph: Graph,
    /// The first run of each scheduler.
    pub long_runs: Vec<Vec<Edge>>,
    pub writes: BTreeSet<(CellId, Value)>,
}

pub fn sample(system: &System, live: &mut Live, plan: SamplePlan) -> Sampled {
    let threads = system.roles.len();
    let mut walker = Walker {
        system,
        live,
        memory: plan.memory,
        random: ChaCha8Rng::seed_from_u64(plan.seed),
        observer: Observer::new(system),
        graph: Graph {
            threads,
            ..Graph::default()
        },
        ids: HashMap::new(),
        edges: Vec::new(),
        writes: BTreeSet::new(),
        scratch: Vec::new(),
    };
    let (mut left, mut long_runs) = (plan.steps, Vec::new());
    // Half of the steps go to one long run of each scheduler, and the rest to many short runs.
    for (run, factory) in schedulers::ALL.iter().cycle().enumerate() {
        let long = plan.steps / (2 * schedulers::ALL.len());
        let steps = if run < schedulers::ALL.len() {
            long
        } else {
            30 * threads
        }
        .min(left);
        let mut scheduler = factory(threads, steps, &mut walker.random);
        let before = walker.edges.len();
        left -= walker.run(scheduler.as_mut(), steps).max(1).min(left);
        if run < schedulers::ALL.len() {
            long_runs.push(walker.edges[before..].to_vec());
        }
        if left == 0 || walker.graph.crash.is_some() || walker.live.is_tired() {
            break;
        }
    }
    walker.finish(long_runs)
}

struct Walker<'a> {
    system: &'a System,
    live: &'a mut Live,
    memory: MemoryModel,
    random: ChaCha8Rng,
    observer: Observer<'a>,
    graph: Graph,
    /// States are told apart by a hash. A collision could only make a witness that fails to replay.
    ids: HashMap<u64, StateId>,
    edges: Vec<Edge>,
    writes: BTreeSet<(CellId, Value)>,
    scratch: Vec<u8>,
}

impl Walker<'_> {
    fn intern(&mut self, world: &World) -> StateId {
        let (system, graph) = (self.system, &mut self.graph);
        *self
            .ids
            .entry(self.live.identify(world, &mut self.scratch))
            .or_insert_with(|| {
                graph.statuses.extend(
                    system
                        .threads()
                        .map(|thread| Status::of(system, world, thread)),
                );
                graph.marks.push(
                    self.observer
                        .observe(system.scene(world), world.race.is_some())
                        | Mark::Open as u8,
                );
                StateId(graph.size() as u32 - 1)
            })
    }

    /// Returns the number of steps that it took.
    fn run(&mut self, scheduler: &mut dyn Scheduler, steps: usize) -> usize {
        let system = self.system;
        let mut world = system.initial(self.live, MemoryConfig::deepest(self.memory));
        // A later run may know more cells, which would give the initial state another hash.
        let mut state = if self.ids.is_empty() {
            self.intern(&world)
        } else {
            StateId::INITIAL
        };
        let (mut idle, mut moves) = (0, Vec::new());
        for taken in 0..steps {
            let resting = self.graph.those(state, Status::resting);
            let willing = resting
                .iter()
                .filter(|&thread| system.ready(&world, thread))
                .collect();
            let ready = self.graph.those(state, Status::obliged).or(willing);
            let turn = Turn {
                ready,
                resting,
                inside: system.insiders(&world.places),
                idle,
            };
            let Some(next) = self.choose(scheduler, &turn, &world, &mut moves) else {
                return taken;
            };
            let place = world.places[next.thread.index()];
            let effect = system.step(&mut world, self.live, next);
            if effect.halt.is_some() {
                self.graph.crash = Some((state, next));
            }
            if effect.halt.is_some() || self.live.is_tired() {
                return taken;
            }
            self.writes.extend(effect.wrote);
            idle = if effect.returned.is_some() {
                0
            } else {
                idle + 1
            };
            self.live.make_room(&mut world);
            let to = self.intern(&world);
            self.edges.push(Edge {
                from: state,
                label: Label::new(system, place, next, &effect, false),
                to,
            });
            state = to;
        }
        steps
    }

    /// The scheduler chooses the thread. Stale reads, flushes and spurious events are left to chance.
    fn choose(
        &mut self,
        scheduler: &mut dyn Scheduler,
        turn: &Turn,
        world: &World,
        moves: &mut Vec<Move>,
    ) -> Option<Move> {
        let (system, random) = (self.system, &mut self.random);
        moves.clear();
        if random.random_ratio(
            1,
            if self.memory == MemoryModel::Tso {
                5
            } else {
                32
            },
        ) {
            system.moves(
                world,
                self.live,
                any(system.threads().collect(), random)?,
                moves,
            );
            if let Some(&unbidden) = moves
                .last()
                .filter(|next| !matches!(next.choice, Choice::Step(_)))
            {
                return Some(unbidden);
            }
            moves.clear();
        }
        let thread = (!turn.ready.is_empty()).then(|| scheduler.pick(turn, random))??;
        system.moves(world, self.live, thread, moves);
        moves.retain(|next| matches!(next.choice, Choice::Step(_)));
        if moves.len() > 1 && random.random() {
            moves.choose(random)
        } else {
            moves.first()
        }
        .copied()
    }

    fn finish(mut self, long_runs: Vec<Vec<Edge>>) -> Sampled {
        self.edges.sort_unstable();
        self.edges.dedup();
        let mut graph = self.graph;
        graph.offsets = vec![0; graph.size() + 1];
        self.edges
            .iter()
            .for_each(|edge| graph.offsets[edge.from.index() + 1] += 1);
        (1..graph.offsets.len()).for_each(|state| graph.offsets[state] += graph.offsets[state - 1]);
        (graph.labels, graph.targets) = self.edges.iter().map(|edge| (edge.label, edge.to)).unzip();
        graph.sights = self.observer.sights;
        Sampled {
            graph,
            long_runs,
            writes: self.writes,
        }
    }
}

/// Holds one thread inside while another runs alone for `steps`, for code that changes its behaviour
/// after a long wait. Returns a schedule on which the code stops or threads overlap.
pub fn stall(system: &System, live: &mut Live, steps: usize) -> Option<Vec<Move>> {
    const MAX_ENTRY: usize = 1000;
    let pairs = system
        .threads()
        .flat_map(|holder| system.threads().map(move |waiter| (holder, waiter)));
    pairs
        .filter(|(holder, waiter)| holder != waiter)
        .take(2)
        .find_map(|(holder, waiter): (ThreadId, ThreadId)| {
            let mut world = system.initial(live, MemoryConfig::deepest(MemoryModel::Sc));
            let mut schedule = Vec::new();
            for (thread, most) in [(holder, MAX_ENTRY), (waiter, steps)] {
                for _ in 0..most {
                    if !system.ready(&world, thread)
                        || !system.scheduled(&world, thread)
                        || live.is_tired()
                    {
                        break;
                    }
                    schedule.push(Move::step(thread));
                    let effect = system.step(&mut world, live, Move::step(thread));
                    if effect.halt.is_some() || !system.overlap(system.scene(&world)).is_empty() {
                        return Some(schedule);
                    } else if effect.returned.is_some() {
                        break;
                    }
                    live.make_room(&mut world);
                }
            }
            None
        })
}
