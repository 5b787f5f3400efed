//! Liveness faults in which a counter grows for ever, so that no state repeats and no graph has a loop.
//!
//! If a long run ends in the same moves again and again, fairly and with a thread stuck in its call,
//! those moves are offered as a loop. Unlike the other findings this is a guess, until a replay has
//! kept it going for a long time.

use super::{Claim, Finding};
use crate::model::{System, ThreadSet};
use crate::search::{Edge, Graph, Status};

const MAX_PERIOD: usize = 200;
const TIMES: usize = 4;

pub fn guess(system: &System, graph: &Graph, runs: &[Vec<Edge>], claim: Claim) -> Option<Finding> {
    runs.iter().find_map(|run| {
        let (steps, cycle) = (1..=MAX_PERIOD).find_map(|period| lasso(graph, run, period))?;
        let threads = |test: fn(&&Edge) -> bool| {
            cycle
                .iter()
                .filter(test)
                .map(|edge| edge.label.thread())
                .collect::<ThreadSet>()
        };
        let ever = |test: fn(Status) -> bool| {
            cycle.iter().fold(ThreadSet::default(), |all, edge| {
                all.or(graph.those(edge.to, test))
            })
        };
        let fair = ever(Status::obliged).without(threads(|_| true)).is_empty()
            && threads(|edge| edge.label.spurious()).is_empty();
        let stuck = ever(Status::in_call).without(threads(|edge| edge.label.returns()));
        let victims = match claim {
            Claim::NoProgress if threads(|edge| edge.label.enters()).is_empty() => {
                system.foreground
            }
            Claim::Starvation => system.protected,
            _ => return None,
        };
        Some(Finding::lasso(
            claim,
            stuck.and(victims).first().filter(|_| fair)?,
            steps,
            cycle,
        ))
    })
}

/// Splits off a loop of this length at the first point from which the run keeps repeating it.
fn lasso<'a>(graph: &Graph, run: &'a [Edge], period: usize) -> Option<(&'a [Edge], &'a [Edge])> {
    let alike = |(a, b): &(&Edge, &Edge)| {
        a.label == b.label
            && graph.those(a.to, Status::in_call) == graph.those(b.to, Status::in_call)
    };
    let repeated = run
        .iter()
        .rev()
        .zip(run.iter().rev().skip(period))
        .take_while(alike)
        .count();
    // The loop starts one step late, in a state that is already like the one it ends in.
    let start = (repeated >= (TIMES * period).max(MAX_PERIOD))
        .then(|| run.len() - repeated - period + 1)?;
    Some((&run[..start], &run[start..start + period]))
}
