//! The searches of one examination: the first, and those that its outcome calls for.
//!
//! A later search may add failures. It replaces the coverage of an earlier one only if it finishes.

use super::Examiner;
use crate::criteria::{self, Claim, Finding, Wanted};
use crate::grading::explore::{Exploration, Explorer};
use crate::grading::subject::{Opened, Subject};
use crate::model::{FailureKind, MemoryConfig, MemoryModel};
use crate::remote::Fail;
use crate::report::Evidence;
use crate::search::{Limits, SamplePlan};

/// The steps of the runs that come before a search. Their seed is fixed, so the search depends on none.
const PRESAMPLE_STEPS: usize = 3_000;

/// The limits with which a search starts, and a crash that was met on the way to them.
pub fn presample(
    subject: &Subject,
    opened: &mut Opened,
    model: MemoryModel,
) -> Result<(Limits, Option<Finding>), Fail> {
    let plan = SamplePlan {
        seed: 0,
        steps: PRESAMPLE_STEPS,
        memory: MemoryModel::Sc,
    };
    let sample = opened.worker.sample(plan, &Wanted::default())?;
    let threads = opened.system.roles.len();
    let mut limits = Limits::new(threads + 5);
    limits.note_growth(&sample.catalog, &sample.writes);
    // Histories multiply the values of a counter.
    if model != MemoryModel::Sc && limits.has_growing() {
        limits.cap = threads + 2;
    }
    if subject.options.reductions.presample {
        limits.seed(&sample.catalog, &sample.writes);
    }
    Ok((limits, sample.findings.found.into_iter().next()))
}

pub fn explorer(subject: &Subject, model: MemoryModel, max_states: usize) -> Explorer<'static> {
    let depth = if model == MemoryModel::Rust {
        2
    } else {
        MemoryConfig::MAX_DEPTH
    };
    Explorer {
        model,
        depth,
        max_states,
        reductions: subject.options.reductions,
        patient: false,
        saturate: false,
        rewrite: None,
    }
}

impl Examiner<'_> {
    pub(super) fn search(&mut self) -> Result<(), Fail> {
        let (mut limits, crash) = presample(self.subject, self.opened, self.plan.model)?;
        if let Some(crash) = &crash {
            self.confirm(crash)?;
            // The search is for a shorter witness, which is not worth waiting for more hangs.
            let failure = self
                .result
                .failures
                .get(&Claim::Crash)
                .and_then(|crash| crash.failure.as_ref());
            if crash.steps.len() <= 2
                || failure.is_some_and(|failure| failure.kind == FailureKind::Hang)
            {
                return Ok(());
            }
        }
        let mut explorer = explorer(self.subject, self.plan.model, self.plan.max_states);
        let mut exploration = explorer.explore(self.opened, &mut limits)?;
        if !self.judge(&exploration)? && exploration.explored.graph.crash.is_some() {
            // A step that was taken for a hang is only slow.
            explorer.patient = true;
            exploration = explorer.explore(self.opened, &mut limits)?;
            self.judge(&exploration)?;
        }
        // Histories multiply the values of a counter. Fewer of them may leave a search that can finish.
        let mut fewer = Limits::new(self.result.threads);
        if self.plan.model != MemoryModel::Sc
            && exploration.explored.stopped_early
            && limits.exceeds(fewer.cap)
            && !self.settled()
            && let Some(smaller) = self.search_again(explorer, &mut fewer)?
        {
            (limits, exploration) = (fewer, smaller);
        }
        // Each further value that a cell remembers multiplies the states by about ten.
        while exploration.explored.truncated
            && explorer.depth < MemoryConfig::MAX_DEPTH
            && exploration.coverage.states < self.plan.max_states / 60
            && !self.settled()
        {
            explorer.depth += 1;
            match self.search_again(explorer, &mut limits)? {
                Some(deeper) => exploration = deeper,
                None => break,
            }
        }
        if self.plan.model == MemoryModel::Sc
            && limits.capped_semaphore(&exploration.automata.catalog)
            && !self.settled()
        {
            self.saturate(explorer, &mut limits)?;
        }
        let suspicious = self
            .result
            .overtakes
            .is_some_and(|most| most as usize >= self.result.threads);
        if exploration.capped && suspicious && self.wants(Claim::Overtaking) {
            limits.cap *= 2;
            let deeper = explorer.converge(self.opened, &mut limits, &[])?;
            let overtakes = criteria::judge(
                &self.opened.system,
                &deeper.explored.graph,
                &self.plan.wanted,
            )
            .overtakes;
            self.result.overtakes_grow = overtakes.is_none() || overtakes > self.result.overtakes;
        }
        if let Some(steps) = exploration
            .automata
            .folded
            .and_then(|folded| folded.leaves_after)
            .or(longest_chain(&exploration))
        {
            self.stall(steps)?;
        }
        self.result.code = Some((exploration.automata, exploration.explored.used));
        Ok(())
    }

    /// Judges a search with other limits, and returns it if it finished.
    fn search_again(
        &mut self,
        explorer: Explorer,
        limits: &mut Limits,
    ) -> Result<Option<Exploration>, Fail> {
        let exploration = explorer.converge(self.opened, limits, &[])?;
        let before = self.result.coverage.clone();
        self.judge(&exploration)?;
        if exploration.coverage.evidence == Evidence::Sampled {
            self.result.coverage = before;
            return Ok(None);
        }
        Ok(Some(exploration))
    }

    /// Guesses the loops that keep raising a semaphore. What the replay does not confirm is dropped.
    fn saturate(&mut self, explorer: Explorer, limits: &mut Limits) -> Result<(), Fail> {
        let saturated = Explorer {
            saturate: true,
            ..explorer
        }
        .converge(self.opened, limits, &[])?;
        let mut wanted = self.plan.wanted.clone();
        wanted.claims.retain(|&claim| {
            self.wants(claim)
                && matches!(
                    claim,
                    Claim::NoProgress | Claim::Starvation | Claim::BusyWaiting
                )
        });
        for finding in
            criteria::judge(&self.opened.system, &saturated.explored.graph, &wanted).found
        {
            self.confirm(&finding)?;
        }
        Ok(())
    }

    /// Returns whether every finding was confirmed.
    fn judge(&mut self, exploration: &Exploration) -> Result<bool, Fail> {
        if let Some(steps) = exploration
            .automata
            .folded
            .and_then(|folded| folded.leaves_after)
        {
            self.endurance = self
                .endurance
                .max(2 * steps * self.opened.system.roles.len());
        }
        self.result.coverage = exploration.coverage.clone();
        let findings = criteria::judge(
            &self.opened.system,
            &exploration.explored.graph,
            &self.plan.wanted,
        );
        self.result.overtakes = findings.overtakes;
        let confirmed = self.take(findings)?;
        if !confirmed {
            self.result.coverage.limit(
                Evidence::Sampled,
                "a suspected fault did not happen when it was replayed".into(),
            );
        }
        Ok(confirmed)
    }

    /// For code that changes its behaviour after a long wait, which a search does not reach.
    fn stall(&mut self, steps: usize) -> Result<(), Fail> {
        if self.plan.model != MemoryModel::Sc || !self.wants(Claim::Overlap) || self.settled() {
            return Ok(());
        }
        if let Some(steps) = self.opened.worker.stall(2 * steps + 100)?
            && !self.confirm(&Finding::finite(Claim::Overlap, steps.clone()))?
        {
            self.confirm(&Finding::finite(Claim::Crash, steps))?;
        }
        Ok(())
    }
}

/// An upper bound on the steps of a loop that was followed to its end, if the search was cut short.
fn longest_chain(exploration: &Exploration) -> Option<usize> {
    exploration
        .explored
        .stopped_early
        .then_some(exploration.automata.states.len())
}
