//! Judges one instance under one memory model: search, schedulers, and a replay of every failure.

use std::collections::{BTreeMap, BTreeSet};

use super::explore::{Coverage, Exploration, Explorer};
use super::story;
use super::subject::{Opened, Subject};
use crate::criteria::{self, Claim, Finding, Findings, Wanted};
use crate::learn::Automata;
use crate::model::{Failure, FailureKind, MemoryConfig, MemoryModel, ThreadSet};
use crate::remote::Fail;
use crate::report::{Evidence, Witness};
use crate::search::{Limits, ReplayPlan, SamplePlan, Sights, Used};

/// The steps of the runs that come before a search. Their seed is fixed, so the search depends on none.
const PRESAMPLE_STEPS: usize = 3_000;
/// For how many steps a loop that counts must keep going to be a witness.
pub const ENDURANCE: usize = 200_000;

pub struct Plan {
    pub wanted: Wanted,
    pub model: MemoryModel,
    /// 0 leaves it all to the schedulers.
    pub max_states: usize,
    /// The schedulers' steps when there is no search. A proof needs fewer, a search cut short more.
    pub steps: usize,
}

/// A failure that has been replayed.
#[derive(Clone)]
pub struct Confirmed {
    pub witness: Witness,
    /// A phrase for the scorecard.
    pub headline: String,
    pub failure: Option<Failure>,
}

pub struct Examination {
    pub threads: usize,
    pub failures: BTreeMap<Claim, Confirmed>,
    pub coverage: Coverage,
    pub overtakes: Option<u32>,
    /// The number of overtakes rose with the cap on a counter, so it is no bound.
    pub overtakes_grow: bool,
    pub sights: Sights,
    /// See [`Findings::through`].
    pub through: ThreadSet,
    /// The automata and what was used of them, if there was a search.
    pub code: Option<(Automata, BTreeSet<Used>)>,
}

struct Examiner<'a> {
    subject: &'a Subject,
    opened: &'a mut Opened,
    plan: &'a Plan,
    endurance: usize,
    result: Examination,
}

pub fn examine(subject: &Subject, opened: &mut Opened, plan: &Plan) -> Result<Examination, Fail> {
    let result = Examination {
        threads: opened.system.instance.threads,
        failures: BTreeMap::new(),
        coverage: Coverage {
            evidence: Evidence::Sampled,
            limits: Vec::new(),
            states: 0,
        },
        overtakes: Some(0),
        overtakes_grow: false,
        sights: Sights::default(),
        through: ThreadSet::default(),
        code: None,
    };
    let mut examiner = Examiner {
        subject,
        opened,
        plan,
        endurance: ENDURANCE,
        result,
    };
    if plan.max_states > 0 {
        examiner.search()?;
    }
    examiner.sample()?;
    Ok(examiner.result)
}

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
    /// Whether there is nothing more to find.
    fn settled(&self) -> bool {
        let failures = &self.result.failures;
        failures.contains_key(&Claim::Crash)
            || (self.plan.model != MemoryModel::Sc && !failures.is_empty())
    }

    fn search(&mut self) -> Result<(), Fail> {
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
        // Each further value that a cell remembers multiplies the states by about ten.
        while exploration.explored.truncated
            && explorer.depth < MemoryConfig::MAX_DEPTH
            && exploration.coverage.states < self.plan.max_states / 60
            && !self.settled()
        {
            explorer.depth += 1;
            let deeper = explorer.converge(self.opened, &mut limits, &[])?;
            let before = self.result.coverage.clone();
            self.judge(&deeper)?;
            if deeper.coverage.evidence == Evidence::Sampled {
                self.result.coverage = before;
                break;
            }
            exploration = deeper;
        }
        if self.plan.model == MemoryModel::Sc
            && limits.capped_semaphore(&exploration.automata.catalog)
            && !self.settled()
        {
            // A guess at the loops that keep raising it. What the replay does not confirm is dropped.
            let saturated = Explorer {
                saturate: true,
                ..explorer
            }
            .converge(self.opened, &mut limits, &[])?;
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

    fn wants(&self, claim: Claim) -> bool {
        self.plan.wanted.claims.contains(&claim) && !self.result.failures.contains_key(&claim)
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

    fn take(&mut self, findings: Findings) -> Result<bool, Fail> {
        self.result.sights.add(&findings.sights);
        self.result.through = self.result.through.or(findings.through);
        findings
            .found
            .iter()
            .try_fold(true, |all, finding| Ok(self.confirm(finding)? && all))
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

    fn sample(&mut self) -> Result<(), Fail> {
        if self.settled() {
            return Ok(());
        }
        let steps = match self.result.coverage.evidence {
            _ if self.plan.max_states == 0 => self.plan.steps,
            // The schedulers then only cross-check the automata.
            Evidence::Exhaustive => self.plan.steps / 8,
            Evidence::Bounded => self.plan.steps * 2,
            _ => self.plan.steps * 40,
        };
        let mut wanted = self.plan.wanted.clone();
        wanted.claims.retain(|&claim| self.wants(claim));
        let plan = SamplePlan {
            seed: self.subject.options.seed,
            steps,
            memory: self.plan.model,
        };
        let findings = self.opened.worker.sample(plan, &wanted)?.findings;
        let (overtakes, wanted) = (findings.overtakes, self.wants(Claim::Overtaking));
        self.take(findings)?;
        if wanted && !self.wants(Claim::Overtaking) {
            self.result.overtakes = overtakes;
        }
        Ok(())
    }

    /// Replays a finding, and records it if the code really does that.
    fn confirm(&mut self, finding: &Finding) -> Result<bool, Fail> {
        let system = &self.opened.system;
        let schedule = self.subject.schedule(
            &system.instance,
            self.plan.model,
            finding.steps.clone(),
            finding.cycle.clone(),
        );
        let plan = ReplayPlan {
            schedule: schedule.clone(),
            endurance: self.endurance,
            doorway: finding.doorway,
            interactive: false,
        };
        let trace = self.opened.worker.replay(plan)?;
        let confirmed = criteria::confirms(system, &trace, finding, self.plan.wanted.bound);
        if confirmed {
            let (witness, headline) = story::tell(system, &trace, &schedule, Some(finding), false);
            let failure = story::locate(system, &trace, &self.subject.source);
            self.result.failures.insert(
                finding.claim,
                Confirmed {
                    witness,
                    headline,
                    failure,
                },
            );
        }
        Ok(confirmed)
    }
}

/// An upper bound on the steps of a loop that was followed to its end, if the search was cut short.
fn longest_chain(exploration: &Exploration) -> Option<usize> {
    exploration
        .explored
        .stopped_early
        .then_some(exploration.automata.states.len())
}
