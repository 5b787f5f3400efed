//! The queues of sleepers, one for each cell.
//!
//! A sleeper stays at its operation, which tells what it sleeps on. The sleepers of a first come,
//! first served queue are ranked 1, 2, …; in any other queue all have rank 1, so that the order of
//! their arrival is not part of the state.

use super::step::Stepping;
use super::{CellId, CellType, Code, Halt, Op, Reply, System, ThreadId, ThreadSet, World};

impl System {
    /// The threads asleep on a cell.
    pub fn sleepers(&self, world: &World, code: &impl Code, cell: CellId) -> ThreadSet {
        let on = |thread: ThreadId| {
            code.local(world.locals[thread.index()])
                .op()
                .and_then(Op::cell)
        };
        self.threads()
            .filter(|&thread| world.asleep(thread) && on(thread) == Some(cell))
            .collect()
    }

    /// Whether a primitive serves its sleepers in the order of their arrival.
    pub fn in_order(&self, ty: CellType) -> bool {
        match ty {
            CellType::Semaphore { strong, .. } => strong,
            CellType::StdMutex | CellType::Condvar => self.instance.fair_monitors,
            CellType::OwnedMutex | CellType::Guard => true,
            _ => false,
        }
    }

    /// The sleepers that may be woken next.
    pub(super) fn front(&self, world: &World, code: &impl Code, cell: CellId) -> ThreadSet {
        self.sleepers(world, code, cell)
            .iter()
            .filter(|t| world.sleep[t.index()] == 1)
            .collect()
    }
}

impl<C: Code> Stepping<'_, C> {
    pub fn sleepers(&self, cell: CellId) -> ThreadSet {
        self.system.sleepers(self.world, self.code, cell)
    }

    pub fn next_sleeper(&self, cell: CellId, pick: u8) -> Option<ThreadId> {
        self.system
            .front(self.world, self.code, cell)
            .iter()
            .nth(pick.into())
    }

    pub fn sleep(&mut self, on: Option<CellId>) {
        let queue = on.filter(|&cell| self.system.in_order(self.ty(cell)));
        let ahead = queue.map_or(0, |cell| self.sleepers(cell).len());
        self.world.sleep[self.thread.index()] = ahead as u8 + 1;
        self.effect.slept = true;
    }

    /// Ends a sleeper's operation, and orders this thread's past before its future.
    pub fn wake(&mut self, sleeper: ThreadId, reply: Reply) -> Result<(), Halt> {
        self.world.memory.hand_over(self.thread, sleeper);
        self.wake_unordered(sleeper, reply)
    }

    pub fn wake_unordered(&mut self, sleeper: ThreadId, reply: Reply) -> Result<(), Halt> {
        self.dequeue(sleeper);
        self.effect.woke.insert(sleeper);
        self.resume(sleeper, reply)
    }

    /// An unfair lock goes to whoever tries next, so every sleeper begins its operation again.
    pub fn let_all_retry(&mut self, cell: CellId) {
        for sleeper in self.sleepers(cell).iter() {
            self.world.sleep[sleeper.index()] = 0;
            self.effect.woke.insert(sleeper);
        }
    }

    pub fn dequeue(&mut self, sleeper: ThreadId) {
        let rank = std::mem::take(&mut self.world.sleep[sleeper.index()]);
        self.world.timed = self.world.timed.without(ThreadSet::of(sleeper));
        let on = self
            .code
            .local(self.world.locals[sleeper.index()])
            .op()
            .and_then(Op::cell);
        let Some(cell) = on else { return };
        for other in self.sleepers(cell).iter() {
            let behind = &mut self.world.sleep[other.index()];
            *behind -= u8::from(*behind > rank);
        }
    }
}
