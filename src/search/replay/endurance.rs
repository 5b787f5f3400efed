//! Decides when a loop that never comes back to the same state has been run for long enough.
//!
//! Two kinds of correct code look like such a loop for a long time. A scan keeps coming to new accesses,
//! so the run goes on while it does. A wait that counts to a limit is found by running its thread ahead
//! alone, and the run goes on beyond that limit or else shows nothing.

use std::collections::VecDeque;

use hashbrown::HashSet;

use crate::model::{CellId, Local, LocalId, Reply, Site, ThreadId};
use crate::worker::Live;

/// The run lasts this many times as long as it took to come to all of its accesses.
const SETTLING: usize = 4;
/// The steps of each thread among which its round is looked for.
const TRAIL: usize = 512;
/// The most steps for following a wait to its limit.
const MAX_STEPS: usize = 4_000_000;
/// The same once the request has used up its work.
const TIRED_STEPS: usize = 500;

pub enum Ruling {
    GoOn,
    Endless,
    /// The thread's wait ends too late for the run to see what comes after.
    Ends(ThreadId),
}

#[derive(Clone, Default)]
struct Trail {
    last: VecDeque<(Local, Reply)>,
    steps: usize,
}

pub struct Watch {
    endurance: usize,
    accesses: HashSet<(ThreadId, Site, Option<CellId>)>,
    trails: Vec<Trail>,
    steps: usize,
    /// The step that made the latest new access.
    last_new: usize,
    /// Whether threads have been run ahead since then.
    probed: bool,
    /// The step up to which some thread's wait has to be followed.
    limit: Option<(usize, ThreadId)>,
}

impl Watch {
    pub fn new(threads: usize, endurance: usize) -> Self {
        Self {
            endurance,
            accesses: HashSet::new(),
            trails: vec![Trail::default(); threads],
            steps: 0,
            last_new: 0,
            probed: false,
            limit: None,
        }
    }

    /// A step that a thread took from `local`, with the result if its code went on.
    pub fn note(&mut self, thread: ThreadId, local: Local, reply: Option<Reply>) {
        self.steps += 1;
        let (site, cell) = local.access().unwrap_or_default();
        if self.accesses.insert((thread, site, cell)) {
            self.last_new = self.steps;
            self.probed = false;
        }
        if let Some(reply) = reply {
            let trail = &mut self.trails[thread.index()];
            trail.steps += 1;
            trail.last.push_back((local, reply));
            if trail.last.len() > TRAIL {
                trail.last.pop_front();
            }
        }
    }

    /// `stuck` are the threads that have stayed in one call, with their states.
    pub fn rule(
        &mut self,
        live: &mut Live,
        stuck: impl Iterator<Item = (ThreadId, LocalId)>,
    ) -> Ruling {
        let enough = self.steps > self.endurance || live.is_tired();
        if !enough || self.steps <= SETTLING * self.last_new {
            return Ruling::GoOn;
        }
        if !self.probed {
            self.probed = true;
            let mut sites = HashSet::new();
            for (thread, at) in stuck {
                let trail = &mut self.trails[thread.index()];
                if let Some(round) = last_round(trail.last.make_contiguous())
                    && sites.insert(round[0].0.site())
                    && let Some(own) = live.run_ahead(at, round)
                {
                    let all = 2 * own * self.steps.div_ceil(trail.steps);
                    self.limit = self.limit.max(Some((self.steps + all, thread)));
                }
            }
        }
        let affordable = if live.is_tired() {
            TIRED_STEPS
        } else {
            MAX_STEPS
        };
        match self.limit.filter(|&(limit, _)| self.steps < limit) {
            None => Ruling::Endless,
            Some((limit, thread)) if limit - self.steps > affordable => Ruling::Ends(thread),
            Some(_) => Ruling::GoOn,
        }
    }
}

/// The shortest end of a trail whose accesses the whole trail repeats.
fn last_round(trail: &[(Local, Reply)]) -> Option<&[(Local, Reply)]> {
    let repeats = |&period: &usize| {
        let mut pairs = trail.iter().zip(&trail[period..]);
        pairs.all(|(a, b)| a.0.access() == b.0.access())
    };
    let period = (1..=trail.len() / 2).find(repeats)?;
    Some(&trail[trail.len() - period..])
}
