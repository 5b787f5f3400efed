//! One finished search: what it used, which limits it reached, and whether a larger one is worth trying.

use std::collections::BTreeSet;

use hashbrown::HashSet;

use super::counters::{Caps, Counters, Leap, MAX_CAP, Shift, Threshold};
use super::examination::{Coverage, Use, WeakAccesses};
use super::search::{Explored, Follower};
use crate::model::{
    Automata, Choice, Counter, Ending, Evidence, Fold, Local, MemoryConfig, MemoryModel, Move, Op,
    Order, State, System, ThreadId, World,
};

/// The cap is doubled while the last search cost less than this, as a counter may be finite after all, or
/// may need room for a larger shift. Cost is states and merged edges, which no compiler or system changes.
pub const CHEAP: usize = 100_000;
/// A collection that outgrows this cap is taken to grow without end.
const LONG_COLLECTION: usize = 24;
/// Enough for a thread to make its calls several times.
const SOLO_STEPS: usize = 64;

pub struct Exploration {
    /// What was searched and, if that was compacted, what was learned.
    pub automata: Automata,
    pub learned: Option<Automata>,
    pub explored: Explored,
    /// The shifts that were used, each with its leap.
    pub shifts: Vec<(Leap, Shift)>,
    pub thresholds: Vec<Threshold>,
    pub coverage: Coverage,
    pub weak_accesses: WeakAccesses,
    pub cost: usize,
}

impl Exploration {
    pub fn is_finished(&self) -> bool {
        !self.explored.stopped_early && !self.explored.unlearned
    }

    /// Whether a search with so many values for a counter promises to be cheap.
    pub fn has_room_for(&self, values: usize, counters: &Counters) -> bool {
        values <= MAX_CAP && self.coverage.states * values / counters.caps.cap < CHEAP
    }

    /// The highest cap that is worth trying after this search.
    pub fn highest_cap(&self, caps: &Caps) -> usize {
        if !self.is_finished() || self.cost >= CHEAP {
            caps.cap
        } else if !caps.has_growing_collection() {
            MAX_CAP
        } else if caps.cap >= LONG_COLLECTION || self.cost >= CHEAP / 4 {
            caps.cap
        } else if self.most_contents().saturating_pow(3) < CHEAP {
            // That is up to three times the items, and so the cube of the values.
            2 * caps.cap
        } else {
            // One more item can multiply the values by the number of threads.
            caps.cap + 1
        }
    }

    /// The most values that were learned of one mutex.
    fn most_contents(&self) -> usize {
        let learned = self.learned.as_ref().unwrap_or(&self.automata);
        let cells = learned.catalog.cells.iter().zip(&learned.values);
        let of_mutexes = cells.filter(|(cell, _)| cell.ty.is_mutex());
        let counts = of_mutexes.map(|(_, values)| values.len());
        counts.max().unwrap_or(0)
    }

    pub fn shifts_a_byte(&self) -> bool {
        self.shifts
            .iter()
            .any(|(_, shift)| shift.counters().iter().all(is_byte))
    }

    pub fn cuts_off_a_byte(&self) -> bool {
        self.explored.cut_off.iter().any(is_byte)
    }

    pub fn has_shifts(&self) -> bool {
        !self.shifts.is_empty()
    }

    /// The state at the end of a path of the graph, which may have leaps on it.
    pub fn world_after(&self, system: &System, path: &[Move]) -> World {
        let mut code = &self.automata;
        let mut world = system.initial(&mut code, MemoryConfig::deepest(MemoryModel::Sc));
        for &next in path {
            for (_, shift) in &self.shifts {
                let wrote = system.step(&mut world.clone(), &mut code, next).wrote;
                if wrote
                    .is_some_and(|(cell, value)| !code.knows(cell, value) && shift.moves_in(cell))
                {
                    world = shift.lower(code, &world).unwrap_or(world);
                }
            }
            system.step(&mut world, &mut code, next);
        }
        world
    }

    fn used_states(&self) -> impl Iterator<Item = &State> {
        self.explored
            .used
            .iter()
            .map(|used| self.automata.state(used.at))
    }

    /// The folds whose loops some thread goes into, each with its line.
    fn folds(&self) -> impl Iterator<Item = (Fold, u32)> {
        let used: BTreeSet<_> = self.explored.used.iter().map(|used| used.at).collect();
        let goes_round = move |state: &&State| {
            let mut successors = state.edges.iter().map(|edge| edge.1);
            successors.any(|next| used.contains(&next) && self.automata.on_loop(next))
        };
        let folded = self.used_states().filter(|state| state.fold.is_some());
        folded
            .filter(goes_round)
            .filter_map(|it| Some((it.fold?, it.local.site().line)))
    }

    /// What each thread does at the start of a run that it has to itself.
    fn solo_steps(&self, system: &System) -> HashSet<(ThreadId, Local)> {
        let solo = |thread| {
            let mut follower = Follower::new(system, &self.automata, MemoryModel::Sc);
            let next = Move {
                thread,
                choice: Choice::Step(0),
            };
            let steps = std::iter::from_fn(move || {
                follower.take(next).filter(|step| step.1.halt.is_none())
            });
            steps.take(SOLO_STEPS).map(move |step| (thread, step.0))
        };
        system.threads().flat_map(solo).collect()
    }

    pub fn uses(&self, system: &System) -> impl Iterator<Item = Use> {
        let solo = self.solo_steps(system);
        self.explored.used.iter().filter_map(move |used| {
            let Local::Op(op, site) = self.automata.state(used.at).local else {
                return None;
            };
            Some(Use {
                op,
                site,
                cell: op
                    .cell()
                    .map(|cell| self.automata.catalog.cells[cell.index()].clone()),
                thread: used.thread,
                in_entry: used.in_entry,
                is_alone: solo.contains(&(used.thread, Local::Op(op, site))),
                state: used.at,
            })
        })
    }

    /// The last ending that a replay can reach among the folded loops, and the last that it cannot.
    pub fn fold_thresholds(&self) -> Vec<Threshold> {
        let endings = self.folds().map(|(fold, line)| (fold.ending, line));
        let (near, far): (BTreeSet<_>, BTreeSet<_>) =
            endings.partition(|(ending, _)| matches!(ending, Ending::After(_)));
        let last = near.last().into_iter().chain(far.last());
        last.filter_map(|&(ending, line)| Threshold::of_fold(ending, line))
            .collect()
    }

    /// Names each limit that this search reached.
    pub fn coverage(&self, counters: &Counters, memory: MemoryConfig) -> Coverage {
        let (cells, explored) = (&self.automata.catalog.cells, &self.explored);
        let describe = |counter: &Counter| counters.caps.describe(counter, cells);
        let mut limits: Vec<_> = explored.cut_off.iter().map(describe).collect();
        for (_, shift) in &self.shifts {
            if !shift
                .counters()
                .iter()
                .any(|it| explored.cut_off.contains(it))
            {
                limits.push(format!(
                    "{}, then shifted back",
                    describe(&shift.counters()[0])
                ));
            }
        }
        for erased in &counters.plan.erased {
            limits.push(format!(
                "{} left out, as no step was seen to depend on it",
                erased.whole_name(cells)
            ));
        }
        limits.extend((counters.ration).map(|most| format!("at most {most} spurious wake-ups")));
        let rounds = self.folds().map(|(fold, _)| fold.rounds).min();
        limits.extend(rounds.map(|rounds| match rounds {
            1 => "a counting loop folded after its first round".into(),
            _ => format!("a counting loop folded after {rounds} rounds"),
        }));

        let accesses = || self.used_states().filter_map(|state| state.local.op());
        let is_seq_cst = |op: Op| op.cell().is_some() && op.order() == Some(Order::SeqCst);
        if memory.model == MemoryModel::Rust
            && accesses().any(is_seq_cst)
            && accesses().any(Op::is_weak)
        {
            limits.push("SeqCst accesses ordered as they run".into());
        }
        if memory.model == MemoryModel::Rust && may_buffer_loads(accesses()) {
            limits.push("no load buffering".into());
        }
        if explored.truncated {
            limits.push(match memory.model {
                MemoryModel::Tso => format!("store buffers of {}", memory.depth),
                _ => format!("the last {} values of each atomic", memory.depth),
            });
        }
        let mut coverage = Coverage {
            states: explored.graph.size(),
            is_closed: self.is_finished() && explored.cut_off.is_empty(),
            ..Coverage::new(Evidence::Exhaustive)
        };
        for limit in limits {
            coverage.limit(Evidence::Bounded, limit);
        }
        if explored.stopped_early {
            coverage.limit(
                Evidence::Sampled,
                "the search ran out of states (see --max-states)".into(),
            );
        } else if explored.unlearned {
            coverage.limit(
                Evidence::Sampled,
                "the threads have too many local states to search".into(),
            );
        }
        coverage
    }
}

fn is_byte(counter: &Counter) -> bool {
    counter.measure.bits() <= 8
}

/// Whether a load could read from a store that depends on coming after it. That takes two atomics, and
/// a write and a read that do not synchronize.
fn may_buffer_loads(ops: impl Iterator<Item = Op>) -> bool {
    let (mut cells, mut is_unordered) = (BTreeSet::new(), false);
    for op in ops {
        let Some((cell, order)) = op.cell().zip(op.order()) else {
            continue;
        };
        cells.insert(cell);
        let reads = !matches!(op, Op::Store { .. });
        is_unordered |=
            (reads && !order.acquires()) || (op.may_write_atomic() && !order.releases());
    }
    cells.len() > 1 && is_unordered
}
