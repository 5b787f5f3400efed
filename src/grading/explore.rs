//! Learns and searches in turn until the search needs nothing that has not been learned.

use super::Reductions;
use super::subject::Opened;
use crate::criteria::Wanted;
use crate::learn::{Automata, Merge, Pool};
use crate::model::{CellId, MemoryConfig, MemoryModel, Op, Order};
use crate::remote::Fail;
use crate::report::Evidence;
use crate::search::{Explored, Limits, SamplePlan, Search};

/// The steps of the runs that tell whether a counter that reached its cap grows without end.
const GROWTH_STEPS: usize = 12_000;
/// The cap is doubled while that is cheap, in case the counter is finite after all. Cost is counted in
/// states and questions, over all the searches that a cap takes.
const MAX_COST: usize = 150_000;
/// For a counter that is known to grow, a higher cap only adds confidence.
const MAX_GROWING_COST: usize = 600;
const MAX_CAP: usize = 300;

#[derive(Clone, Copy)]
pub struct Explorer<'a> {
    pub model: MemoryModel,
    pub depth: u8,
    pub max_states: usize,
    pub reductions: Reductions,
    /// Whether a step that seems to hang gets the full time while it is learned.
    pub patient: bool,
    /// See [`Search::saturate`].
    pub saturate: bool,
    /// Changes operations after learning, to try other orderings.
    pub rewrite: Option<&'a dyn Fn(&mut Automata)>,
}

pub struct Exploration {
    pub automata: Automata,
    pub explored: Explored,
    pub coverage: Coverage,
    /// Whether a counter reached its cap.
    pub capped: bool,
    cost: usize,
}

/// How much of the behaviour a pass speaks for.
#[derive(Clone)]
pub struct Coverage {
    pub evidence: Evidence,
    pub limits: Vec<String>,
    pub states: usize,
}

impl Coverage {
    pub fn limit(&mut self, evidence: Evidence, phrase: String) {
        self.evidence = self.evidence.max(evidence);
        if !self.limits.contains(&phrase) {
            self.limits.push(phrase);
        }
    }
}

impl Explorer<'_> {
    pub fn explore(&self, opened: &mut Opened, limits: &mut Limits) -> Result<Exploration, Fail> {
        let mut ignored = Vec::new();
        let mut best = self.converge(opened, limits, &ignored)?;
        if best.capped && !limits.capped_for_good() {
            let plan = SamplePlan {
                seed: 0,
                steps: GROWTH_STEPS,
                memory: MemoryModel::Sc,
            };
            let sample = opened.worker.sample(plan, &Wanted::default())?;
            limits.note_growth(&sample.catalog, &sample.writes);
        }
        while best.capped && best.coverage.evidence != Evidence::Sampled {
            let idle = |pool: &Pool| {
                !ignored.contains(pool)
                    && without(&best.automata, std::slice::from_ref(pool)).is_some()
            };
            let idle = limits
                .capped_pools()
                .into_iter()
                .find(idle)
                .filter(|_| self.model == MemoryModel::Sc);
            let max_cost = if limits.capped_for_good() {
                MAX_GROWING_COST
            } else {
                MAX_COST
            };
            match idle {
                Some(pool) => ignored.push(pool),
                None if limits.cap < MAX_CAP && best.cost < max_cost => limits.cap *= 2,
                None => break,
            }
            let deeper = self.converge(opened, limits, &ignored)?;
            if deeper.coverage.evidence == Evidence::Sampled {
                break;
            }
            best = deeper;
        }
        Ok(best)
    }

    pub fn converge(
        &self,
        opened: &mut Opened,
        limits: &mut Limits,
        ignored: &[Pool],
    ) -> Result<Exploration, Fail> {
        let merge = match self.rewrite {
            Some(_) => Merge::SameSite,
            None if self.reductions.merge => Merge::Alike,
            None => Merge::Nothing,
        };
        let mut cost = 0;
        loop {
            let mut automata =
                opened
                    .worker
                    .learn(&opened.system, &limits.domains, merge, self.patient)?;
            if let Some(rewrite) = self.rewrite {
                rewrite(&mut automata);
            }
            let reduced = if ignored.is_empty() {
                None
            } else {
                without(&automata, ignored)
            };
            let ignored = if reduced.is_some() { ignored } else { &[] };
            let automata = reduced.unwrap_or(automata);
            let acquire_fences = automata
                .ops()
                .any(|op| matches!(op, Op::Fence(order) if order.acquires()));
            let search = Search {
                system: &opened.system,
                automata: &automata,
                memory: MemoryConfig {
                    model: self.model,
                    depth: self.depth,
                    acquire_fences,
                },
                max_states: self.max_states,
                tables: self.reductions.tables,
                saturate: self.saturate,
            };
            let explored = search.run(limits);
            cost += explored.graph.size() + automata.questions.min(MAX_COST);
            if !(explored.unlearned && limits.grew) || explored.graph.crash.is_some() {
                let coverage = self.coverage(&automata, &explored, limits, ignored);
                return Ok(Exploration {
                    automata,
                    explored,
                    coverage,
                    capped: limits.capped(),
                    cost,
                });
            }
        }
    }

    fn coverage(
        &self,
        automata: &Automata,
        explored: &Explored,
        limits: &Limits,
        ignored: &[Pool],
    ) -> Coverage {
        let mut coverage = Coverage {
            evidence: Evidence::Exhaustive,
            limits: Vec::new(),
            states: explored.graph.size(),
        };
        let mut bounds = limits.describe(&automata.catalog);
        bounds.extend(ignored.iter().filter_map(|pool| match pool {
            Pool::Family(name, _) => Some(format!(
                "{name} ignored, as its first values change nothing"
            )),
            Pool::Single(_) => None,
        }));
        bounds.extend(
            automata
                .folded
                .map(|folded| format!("a counting loop folded after {} rounds", folded.rounds)),
        );
        let seq_cst = |op: Op| op.cell().is_some() && op.order() == Some(Order::SeqCst);
        if self.model == MemoryModel::Rust
            && automata.ops().any(seq_cst)
            && automata.ops().any(Op::is_weak)
        {
            bounds.push("SeqCst accesses ordered as they run".into());
        }
        if explored.truncated {
            bounds.push(match self.model {
                MemoryModel::Tso => format!("store buffers of {}", self.depth),
                _ => format!("the last {} values of each atomic", self.depth),
            });
        }
        bounds
            .into_iter()
            .for_each(|bound| coverage.limit(Evidence::Bounded, bound));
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

/// The automata without some counters, if nothing depends on them.
fn without(automata: &Automata, pools: &[Pool]) -> Option<Automata> {
    automata.ignoring(|cell: CellId| {
        pools.contains(&Pool::of(cell, &automata.catalog.cells[cell.index()]))
    })
}
