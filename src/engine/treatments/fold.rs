//! Closes a loop that counts in a local, by taking its late rounds for one.
//!
//! ```text
//! let mut tries = 0u64;
//! while self.held.swap(true, SeqCst) { tries += 1; if tries == 1000 { break } }
//! ```
//!
//! No round is the same as the one before. The program folds such a loop while it learns, and runs it on
//! to see whether it ends. One that ends soon, as this does, is then followed exactly. One that ends late
//! has a threshold there.

use std::collections::BTreeSet;

use super::{Distance, Threshold};
use crate::engine::abstraction::{Abstraction, Reason};
use crate::engine::exploration::Exploration;
use crate::engine::limits::{Event, Limit};
use crate::engine::search::Guess;
use crate::model::{Ending, Fold, State};
use crate::program::{Folding, Learned};

/// A loop that ends by itself within this many steps is followed to its end.
const MAX_UNFOLDED: usize = 25_000;

/// Learning must have finished, if anything is left that makes the local states fewer. Folding early is
/// a last resort, and not worth it for a trial.
pub fn check_room(abstraction: &Abstraction, learned: &Learned) -> Result<(), Reason> {
    let may_fold_early = abstraction.folding == Folding::Late && abstraction.trial.is_none();
    if !learned.complete && (abstraction.closes() || may_fold_early) {
        return Err(Reason::TooManyLocalStates);
    }
    Ok(())
}

pub fn check_endings(abstraction: &Abstraction, exploration: &Exploration) -> Result<(), Reason> {
    let steps = thresholds(exploration)
        .iter()
        .find_map(Threshold::increments);
    match (steps, abstraction.folding) {
        (Some(steps @ ..=MAX_UNFOLDED), Folding::Late | Folding::Early) => {
            Err(Reason::LoopEnds(steps))
        }
        _ => Ok(()),
    }
}

/// The last ending that a replay can reach among the folded loops, and the last that it cannot.
pub fn thresholds(exploration: &Exploration) -> Vec<Threshold> {
    let endings = folds(exploration).map(|(fold, line)| (fold.ending, line));
    let (near, far): (BTreeSet<_>, BTreeSet<_>) =
        endings.partition(|(ending, _)| matches!(ending, Ending::After(_)));
    let threshold = |&(ending, line)| {
        let (event, distance) = match ending {
            Ending::NotSeen => return None,
            Ending::After(steps) => (
                Event::LoopEnds { line },
                Distance::Near {
                    increments: steps,
                    guesses: steps,
                },
            ),
            Ending::At(to) => (Event::LoopCounts { line, to }, Distance::Far),
        };
        Some(Threshold {
            event,
            guess: Guess::Fold,
            distance,
        })
    };
    let last = near.last().into_iter().chain(far.last());
    last.filter_map(threshold).collect()
}

pub fn limits(exploration: &Exploration) -> Option<Limit> {
    let rounds = folds(exploration).map(|(fold, _)| fold.rounds).min()?;
    Some(Limit::Folded { rounds })
}

/// The folds whose loops some thread goes into, each with its line.
fn folds(exploration: &Exploration) -> impl Iterator<Item = (Fold, u32)> {
    let used: BTreeSet<_> = exploration
        .explored
        .used
        .iter()
        .map(|used| used.at)
        .collect();
    let goes_round = move |state: &&State| {
        let mut successors = state.edges.iter().map(|edge| edge.1);
        successors.any(|next| used.contains(&next) && exploration.automata.on_loop(next))
    };
    let folded = exploration
        .used_states()
        .filter(|state| state.fold.is_some());
    folded
        .filter(goes_round)
        .filter_map(|it| Some((it.fold?, it.local.site().line)))
}
