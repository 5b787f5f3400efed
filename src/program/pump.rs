//! Goes round a loop on the compiled code until a counter is where the engine wants to search from.

use super::live::{Live, Saved};
use super::requests::Pump;
use super::rounds::Rounds;
use super::run::Run;
use crate::model::{MemoryModel, Move, Site, System};

/// Runs the pump for as long as each round goes like the first. Returns what was run, short of any
/// round that went otherwise, and the state after it.
pub fn pump(system: &System, live: &mut Live, pump: Pump) -> Option<(Pump, Saved)> {
    let mut run = Run::new(system, live, MemoryModel::Sc);
    run.is_straight = true;
    go(&mut run, &pump.lead_in)?;
    let (mut first, mut rounds) = (None, Rounds::new(pump.cycle.len()));
    while rounds.done < pump.rounds {
        if run.live.is_tired() || rounds.begin(&mut run) {
            return None;
        }
        let course = go(&mut run, &pump.cycle);
        if course.is_none() || course != *first.get_or_insert_with(|| course.clone()) {
            // What made this round go otherwise may have happened in the one before.
            let shorter = Pump {
                rounds: rounds.done.checked_sub(2)?,
                ..pump
            };
            return self::pump(system, run.live, shorter);
        }
        rounds.end(&mut run, pump.rounds);
    }
    Some((pump, run.live.save(&run.world)))
}

/// For each move, where it leaves its thread and whether that sleeps or has returned.
fn go(run: &mut Run, moves: &[Move]) -> Option<Vec<(Site, bool, bool)>> {
    let take = |&next: &Move| {
        let effect = run.take(next).ok().filter(|effect| effect.halt.is_none())?;
        let site = run.local(next.thread).site();
        Some((site, effect.slept, effect.returned.is_some()))
    };
    moves.iter().map(take).collect()
}
