//! The checks, one file each: from a graph to witnesses, and from a replay back to what it shows.
//!
//! A check here only ever finds faults, and an edge that a graph lacks never makes one. Whether finding
//! none is a pass, and on what evidence, is for `examine` to say.

mod bounded_waiting;
mod busy_waiting;
mod claim;
mod fairness;
mod needless_wait;
mod polling;
mod progress;
mod remainder;
mod safety;
mod shown;
mod starvation;
mod waits;

pub use self::bounded_waiting::in_schedule as overtaking_in;
pub use self::busy_waiting::spins;
pub use self::claim::{Claim, Finding, moves};
pub use self::safety::crash;
pub use self::shown::{confirms, faults};
use self::waits::Waits;
use super::search::{Graph, Mark};
use crate::model::System;

/// What to look for. A crash is always looked for.
pub struct Wanted {
    pub claims: Vec<Claim>,
    /// The most overtakes that are no failure. None accepts any finite number.
    pub bound: Option<u32>,
    pub parallel: bool,
}

pub struct Findings {
    pub found: Vec<Finding>,
    /// The most entries by others during one wait. None if there is no bound.
    pub overtakes: Option<u32>,
}

pub fn judge(system: &System, graph: &Graph, wanted: &Wanted) -> Findings {
    let mut findings = Findings {
        found: Vec::new(),
        overtakes: Some(0),
    };
    if let Some(crash) = safety::crash(graph) {
        findings.found.push(crash);
        return findings;
    }
    let of_waiting = |claim: &Claim| (Claim::NoProgress..=Claim::Overtaking).contains(claim);
    let waits = match wanted.claims.iter().any(of_waiting) {
        true => Waits::of_all(system, graph, wanted.parallel),
        false => Vec::new(),
    };
    let standstills = progress::standstills(system, graph, &waits);
    findings.overtakes = bounded_waiting::bound(&waits);
    findings
        .found
        .extend(wanted.claims.iter().filter_map(|&claim| match claim {
            Claim::Crash => None,
            Claim::Overlap => safety::violation(graph, claim, Mark::Overlap),
            Claim::WrongResult => safety::violation(graph, claim, Mark::WrongResult),
            Claim::Race => safety::violation(graph, claim, Mark::Race),
            Claim::NoProgress => progress::find(graph, &standstills),
            Claim::Starvation => starvation::find(system, graph, &waits),
            Claim::BlockedByRemainder => remainder::find(graph, &standstills),
            Claim::Overtaking => bounded_waiting::find(graph, &waits, wanted.bound),
            Claim::BusyWaiting => {
                busy_waiting::find(system, graph).or_else(|| polling::find(graph))
            }
            Claim::NeedlessWait => needless_wait::find(graph),
        }));
    findings
}
