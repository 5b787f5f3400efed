//! Takes one thread round a loop with the same results each time. No image is made on the way.

use super::Runner;
use crate::model::{CellId, FailureKind, Local, Reply, Site};
use crate::worker::fiber::TICK_MILLIS;

/// A loop is run on for no longer than this. Only code that delays itself by computing gets there.
const SPIN_TICKS: u32 = 1000 / TICK_MILLIS;

impl Runner {
    /// Goes round a loop from an image, with the same results each time, for at most `limit` steps.
    /// Returns the number of steps after which the code did something else, and whether it stopped.
    pub fn spin(
        &mut self,
        image: &[u8],
        round: &[(Local, Reply)],
        limit: usize,
    ) -> Option<(usize, bool)> {
        self.restore(image);
        let (expected, deadline) = (round.iter().cycle().skip(1), self.ticks + SPIN_TICKS);
        for (steps, (&(at, reply), next)) in (1..=limit).zip(round.iter().cycle().zip(expected)) {
            match self.answer(at.op()?, reply) {
                _ if self.ticks > deadline => break,
                Ok(()) if self.access() == next.0.access() => {}
                // A log or a delay that grows with every round says nothing about the algorithm.
                Err(failure) if matches!(failure.kind, FailureKind::Memory | FailureKind::Hang) => {
                    break;
                }
                ended => return Some((steps, ended.is_err())),
            }
        }
        None
    }

    /// Whether the code asks for exactly the same in so many rounds. If so, [`Self::image`] is the state
    /// after them.
    pub fn repeats(&mut self, image: &[u8], round: &[(Local, Reply)], rounds: usize) -> bool {
        self.restore(image);
        let deadline = self.ticks + SPIN_TICKS;
        let expected = round.iter().cycle().skip(1);
        let steps = round.iter().cycle().zip(expected);
        steps
            .take(rounds * round.len())
            .all(|(&(at, reply), &(next, _))| {
                at.op().is_some_and(|op| self.answer(op, reply).is_ok())
                    && self.ticks <= deadline
                    && self.next().is_ok_and(|it| it == next)
            })
            && self.capture().is_ok()
    }

    /// As [`Local::access`], without interning what the request leaves in a mutex.
    fn access(&self) -> Option<(Site, Option<CellId>)> {
        let (request, site) = self.request()?;
        Some((site, self.known_cell(&request)))
    }
}
