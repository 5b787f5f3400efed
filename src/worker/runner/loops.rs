//! Takes one thread round a loop with the same results each time. No image is made on the way.

use super::Runner;
use crate::model::{FailureKind, Local, Op, Reply};
use crate::worker::fiber::TICK_MILLIS;
use crate::worker::objects::{Objects, leaves_contents};

/// A loop is run on for no longer than this. Only code that delays itself by computing gets there.
const SPIN_TICKS: u32 = 1000 / TICK_MILLIS;

/// How a run round a loop ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Spin {
    /// Every step was as expected.
    Stays,
    /// After so many steps the code did something else.
    Leaves(usize),
    /// After so many steps it stopped.
    Stops(usize),
    /// It ran out of time or memory. A log or a delay that grows says nothing about the algorithm.
    Tires,
}

/// An operation that is not exactly the one of the earlier rounds.
pub struct Deviation<'a> {
    pub expected: Op,
    /// If it leaves contents in a mutex, it names the expected ones.
    pub actual: Op,
    /// The contents that it really leaves.
    pub left: &'a [u8],
}

/// Says whether a deviation does not matter.
pub type Excuse<'a> = &'a mut dyn FnMut(&mut Objects, Deviation) -> bool;

impl Runner {
    /// Goes round a loop from an image, for at most `limit` steps.
    pub fn spin(
        &mut self,
        image: &[u8],
        round: &[(Local, Reply)],
        limit: usize,
        excuse: Excuse,
    ) -> Spin {
        self.restore(image);
        let (expected, deadline) = (round.iter().cycle().skip(1), self.ticks + SPIN_TICKS);
        for (steps, (&(at, reply), next)) in (1..=limit).zip(round.iter().cycle().zip(expected)) {
            let Some(op) = at.op() else {
                return Spin::Leaves(steps);
            };
            match self.answer(op, reply).map_err(|failure| failure.kind) {
                _ if self.ticks > deadline => return Spin::Tires,
                Ok(()) if self.asks_for(next.0, excuse) == Some(true) => {}
                Ok(()) => return Spin::Leaves(steps),
                Err(FailureKind::Memory | FailureKind::Hang) => return Spin::Tires,
                Err(_) => return Spin::Stops(steps),
            }
        }
        Spin::Stays
    }

    /// Whether the code asks for exactly the same in one or more rounds. If so, [`Self::image`] is the
    /// state after them.
    pub fn repeats(&mut self, image: &[u8], round: &[(Local, Reply)], rounds: usize) -> bool {
        self.spin(image, round, rounds * round.len(), &mut |_, _| false) == Spin::Stays
            && self.capture().is_ok()
    }

    /// Nothing is interned, as a loop may leave other contents in every round.
    fn asks_for(&mut self, local: Local, excuse: Excuse) -> Option<bool> {
        let (request, _) = self.request().filter(|it| it.1 == local.site())?;
        let expected = local.op()?;
        let contents = expected.unlocks().map_or(0, |it| it.1);
        let actual = (self.objects).op(&request, self.known_cell(&request), contents)?;
        let left = self.exchange(if leaves_contents(&request) {
            request.a
        } else {
            0
        });
        let is_same = actual == expected && left == self.objects.encoded(contents);
        let deviation = Deviation {
            expected,
            actual,
            left,
        };
        Some(is_same || excuse(&mut self.objects, deviation))
    }
}
