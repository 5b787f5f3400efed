//! Learns and searches in turn, until the search needs nothing that has not been learned and every
//! counter has the treatment that the code allows.

use std::collections::BTreeMap;

use super::counters::{Counters, Leap, Liberty, MAX_CAP, Threshold};
use super::examination::{Coverage, WeakAccesses};
use super::exploration::{CHEAP, Exploration};
use super::program::Reductions;
use super::search::{self, Search};
use super::survey::survey;
use crate::model::{
    Automata, Cell, Evidence, Local, LocalId, Memory, MemoryConfig, MemoryModel, Op, Order, Pool,
    Reply, Site, State, System, World,
};
use crate::worker::{Fail, Worker};

/// So many nodes cost as much as the rest of a step.
const NODES_PER_STEP: usize = 2;

pub struct Explorer<'a> {
    pub system: &'a System,
    pub worker: &'a mut Worker,
    pub model: MemoryModel,
    pub depth: u8,
    pub max_states: usize,
    pub reductions: Reductions,
    /// Replaces the orderings at some places. A `Relaxed` fence stands for none.
    pub orderings: Option<&'a BTreeMap<Site, Order>>,
    /// For a search from an origin: see [`Origin::knot`](super::origins::Origin::knot).
    pub knot: Option<&'a World>,
}

impl Explorer<'_> {
    /// The full treatment, for sequential consistency from the initial state.
    pub fn explore(&mut self, counters: &mut Counters) -> Result<Exploration, Fail> {
        let mut best = self.widen(counters)?;
        while best.explored.graph.crash.is_none() {
            let learned = best.learned.as_ref().unwrap_or(&best.automata);
            if counters.wake_dormant(self.worker, learned)? {
                best = self.widen(counters)?;
                continue;
            }
            let mut shifted = Vec::new();
            for (leap, shift) in &best.shifts {
                shifted.extend(counters.thresholds(self.worker, learned, shift, *leap)?);
            }
            let nearest = shifted.iter().filter_map(Threshold::increments).min();
            // A byte that did not fit whole will not fit as far as its wrap either.
            let farthest = if best.shifts_a_byte() {
                MAX_CAP / 3
            } else {
                MAX_CAP
            };
            if nearest.is_some() && best.learned.is_some() {
                // The way to a threshold is found among the leaps of a search.
                counters.liberty = Liberty::Shift;
                best = self.widen(counters)?;
            } else if nearest.is_some_and(|increments| {
                increments <= farthest && best.has_room_for(increments, counters)
            }) && let Some(wider) =
                self.with_cap(2 * counters.caps.cap, counters, &best)?
            {
                best = self.widen_from(wider, counters)?;
            } else {
                best.thresholds = [best.fold_thresholds(), shifted].concat();
                best.coverage.is_closed &= !best.thresholds.iter().any(Threshold::counts);
                break;
            }
        }
        Ok(best)
    }

    /// Raises the cap while it cuts something off and that is cheap. A byte has few enough values that
    /// all of them may fit, which is better than any shift.
    pub fn widen(&mut self, counters: &mut Counters) -> Result<Exploration, Fail> {
        let mut best = self.converge(counters)?;
        if (best.shifts_a_byte() || best.cuts_off_a_byte())
            && best.has_room_for(MAX_CAP, counters)
            && let Some(whole) = self.with_cap(MAX_CAP, counters, &best)?
        {
            best = whole;
        }
        self.widen_from(best, counters)
    }

    fn widen_from(
        &mut self,
        mut best: Exploration,
        counters: &mut Counters,
    ) -> Result<Exploration, Fail> {
        while !best.explored.cut_off.is_empty()
            && let Some(wider) = self.with_cap(2 * counters.caps.cap, counters, &best)?
        {
            best = wider;
        }
        Ok(best)
    }

    /// Raises the cap as far towards `cap` as is cheap. None, with the counters as they were, if that is
    /// nothing or if the search does not finish.
    fn with_cap(
        &mut self,
        cap: usize,
        counters: &mut Counters,
        last: &Exploration,
    ) -> Result<Option<Exploration>, Fail> {
        let cap = cap.min(last.highest_cap(&counters.caps));
        if cap <= counters.caps.cap {
            return Ok(None);
        }
        let mut wider = counters.clone();
        let survey = self
            .reductions
            .presample
            .then(|| survey(self.system, self.worker, cap))
            .transpose()?;
        wider.may_fold_early = false;
        wider.caps.raise(cap, survey.map(|(survey, _)| survey));
        let exploration = self.converge_within(&mut wider, 10 * CHEAP)?;
        if !exploration.is_finished() && exploration.explored.graph.crash.is_none() {
            return Ok(None);
        }
        *counters = wider;
        Ok(Some(exploration))
    }

    /// Learns and searches until a search meets nothing new.
    pub fn converge(&mut self, counters: &mut Counters) -> Result<Exploration, Fail> {
        self.converge_within(counters, usize::MAX)
    }

    /// Leaves the search unfinished once it has cost this much.
    pub fn converge_within(
        &mut self,
        counters: &mut Counters,
        budget: usize,
    ) -> Result<Exploration, Fail> {
        let mut cost = 0;
        loop {
            let learned = counters.learn(self.worker)?;
            let mut automata = learned.automata;
            let edges: usize = automata.states.iter().map(|state| state.edges.len()).sum();
            // A new node would otherwise take another search for each pointer that it gets into.
            let is_dear = self.reductions.presample && cost >= CHEAP;
            if is_dear && counters.caps.admit_like_nodes(&automata.catalog) {
                continue;
            }
            let weak_accesses = weak_accesses(&automata, counters);
            self.rewrite(&mut automata, counters);
            let shifts = counters.shifts(&automata);
            let compact = counters
                .compact(&automata, &shifts)
                .filter(|_| self.knot.is_none());
            let searched = compact.as_ref().unwrap_or(&automata);
            let memory = MemoryConfig {
                model: self.model,
                depth: self.depth,
                acquire_fences: (searched.ops())
                    .any(|op| matches!(op, Op::Fence(it) if it.acquires())),
            };
            let search = Search {
                system: self.system,
                automata: searched,
                initial: World {
                    spurious_left: counters.ration,
                    ..self.initial(searched, memory, learned.locals)
                },
                memory,
                shifts: if compact.is_some() { &[] } else { &shifts },
                max_states: self.max_states.min(budget / 3),
                // Tables do not tell which edges lie in a folded loop.
                tables: self.reductions.tables
                    && !searched.states.iter().any(State::ends_by_itself),
            };
            let mut explored = search::run(&search, &mut counters.caps);
            explored.unlearned |= counters.caps.changed;
            // Every state has room for every node, and each step looks at them all.
            let weight = 1 + automata.catalog.nodes.all.len() / NODES_PER_STEP;
            cost += explored.graph.size() * weight + edges;
            if counters.caps.changed && explored.graph.crash.is_none() && cost < budget {
                continue;
            }
            let mut shifts: Vec<_> = (0..).map(Leap::Shift).zip(shifts).collect();
            shifts.retain(|(leap, _)| {
                compact.is_some() || explored.leaps.iter().any(|it| it.1 == *leap)
            });
            let (automata, learned) = match compact {
                Some(compact) => (compact, Some(automata)),
                None => (automata, None),
            };
            let mut exploration = Exploration {
                automata,
                learned,
                explored,
                shifts,
                thresholds: Vec::new(),
                coverage: Coverage::new(Evidence::Exhaustive),
                weak_accesses,
                cost,
            };
            exploration.coverage = exploration.coverage(counters, memory);
            return Ok(exploration);
        }
    }

    fn initial(&self, mut code: &Automata, memory: MemoryConfig, locals: Vec<LocalId>) -> World {
        let Some(knot) = self.knot else {
            return self.system.initial(&mut code, memory);
        };
        let mut memory = Memory::new(memory, locals.len());
        memory.extend(&code.catalog.cells);
        World {
            locals,
            memory,
            ..knot.clone()
        }
    }

    /// Puts in the orderings that are being tried, and takes out relaxed accesses to counters that are
    /// left out: without a fence they order nothing, and their histories would only multiply the states.
    fn rewrite(&self, automata: &mut Automata, counters: &Counters) {
        let has_fences = automata.ops().any(|op| matches!(op, Op::Fence(_)));
        let drops_tallies =
            self.model == MemoryModel::Rust && !has_fences && self.orderings.is_none();
        for state in &mut automata.states {
            let Local::Op(op, site) = &mut state.local else {
                continue;
            };
            if let Some(&new) = self.orderings.and_then(|orderings| orderings.get(site)) {
                match op {
                    Op::Load { order, .. }
                    | Op::Store { order, .. }
                    | Op::Update { order, .. }
                    | Op::Exchange { success: order, .. }
                    | Op::Fence(order) => *order = new,
                    _ => {}
                }
            }
            if drops_tallies
                && op.order() == Some(Order::Relaxed)
                && is_on_tally(*op, &automata.catalog.cells, counters)
            {
                *op = Op::Fence(Order::Relaxed);
                state
                    .edges
                    .iter_mut()
                    .for_each(|edge| edge.0 = Reply::default());
            }
        }
    }
}

fn is_on_tally(op: Op, cells: &[Cell], counters: &Counters) -> bool {
    op.cell()
        .is_some_and(|cell| counters.erases(&Pool::of(cell, &cells[cell.index()])))
}

fn weak_accesses(automata: &Automata, counters: &Counters) -> WeakAccesses {
    let weak = automata.ops().filter(|op| op.is_weak());
    let kinds = weak.map(
        |op| match is_on_tally(op, &automata.catalog.cells, counters) {
            true => WeakAccesses::ToTallies,
            false => WeakAccesses::Some,
        },
    );
    kinds.max().unwrap_or(WeakAccesses::None)
}
