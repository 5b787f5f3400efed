//! The blocking primitives: each is a value and a queue of sleepers.
//!
//! A sleeper stays at its operation, which tells what it sleeps on. The sleepers of a first come,
//! first served queue are ranked 1, 2, …; in any other queue all have rank 1, so that the order of
//! their arrival is not part of the state.

use super::step::Step;
use super::{
    CellId, CellType, Code, Halt, Misuse, MutexValue, Op, Reply, System, ThreadId, ThreadSet,
    Value, World,
};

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
            _ => true,
        }
    }

    /// The sleepers that may be woken next.
    fn front(&self, world: &World, code: &impl Code, cell: CellId) -> ThreadSet {
        self.sleepers(world, code, cell)
            .iter()
            .filter(|t| world.sleep[t.index()] == 1)
            .collect()
    }

    /// In how many ways an operation can choose whom to wake.
    pub(super) fn wake_choices(&self, world: &World, code: &impl Code, op: Op) -> u8 {
        match op {
            Op::Signal(cell) | Op::Notify { cell, all: false } => {
                self.front(world, code, cell).len() as u8
            }
            _ => 0,
        }
    }
}

impl<C: Code> Step<'_, C> {
    /// Performs an operation that is not an atomic access. `pick` chooses among sleepers.
    pub fn primitive(&mut self, op: Op, pick: u8) -> Result<Reply, Halt> {
        let thread = self.thread;
        if let Some((mutex, contents)) = op.unlocks() {
            self.unlock(mutex, contents)?;
        }
        match op {
            Op::Wait(cell) => match self.world.memory.latest(cell) {
                0 => self.sleep(Some(cell)),
                count => self.world.memory.acquire(thread, cell, count - 1),
            },
            Op::Signal(cell) => self.signal(cell, pick)?,
            Op::Lock(cell) | Op::TryLock(cell) => {
                let mutex = MutexValue::unpack(self.world.memory.latest(cell));
                if mutex.owner.is_none() {
                    let held = MutexValue {
                        owner: Some(thread),
                        ..mutex
                    };
                    self.world.memory.acquire(thread, cell, held.pack());
                    return Ok(Reply::of(mutex.contents));
                } else if op == Op::TryLock(cell) {
                    return Ok(Reply::failed(0));
                }
                self.sleep(Some(cell));
            }
            Op::CondWait { .. } | Op::Block(_) => self.sleep(op.cell()),
            Op::Notify { cell, all } => {
                let woken = match all {
                    true => self.system.sleepers(self.world, self.code, cell),
                    false => self.next_sleeper(cell, pick).into_iter().collect(),
                };
                self.effect.lost = woken.is_empty();
                woken
                    .iter()
                    .try_for_each(|sleeper| self.wake(sleeper, Reply::default()))?;
            }
            Op::Wakeup(other) => {
                let at = self.world.locals[self.existing(other)?];
                if self.world.asleep(other)
                    && matches!(self.code.local(at).op(), Some(Op::Block(_)))
                {
                    self.wake(other, Reply::default())?;
                } else {
                    self.effect.lost = true;
                }
            }
            Op::Interrupts { enabled } if self.system.one_processor() => {
                self.world.masked =
                    self.world.masked & !(1 << thread.0) | u64::from(!enabled) << thread.0;
            }
            Op::Priority(other) => {
                let base = self.system.roles[self.existing(other)?].priority;
                return Ok(Reply::of(
                    self.world
                        .priorities
                        .get(other.index())
                        .map_or(base, |&p| p)
                        .into(),
                ));
            }
            Op::SetPriority(other, priority) => {
                let other = self.existing(other)?;
                if self.world.priorities.is_empty() {
                    self.world.priorities = self.system.base_priorities();
                }
                self.world.priorities[other] = priority;
            }
            _ => {}
        }
        Ok(Reply::default())
    }

    fn ty(&self, cell: CellId) -> CellType {
        self.code.cells()[cell.index()].ty
    }

    fn next_sleeper(&self, cell: CellId, pick: u8) -> Option<ThreadId> {
        self.system
            .front(self.world, self.code, cell)
            .iter()
            .nth(pick.into())
    }

    /// A sleeper is handed the permit, so that no running thread can take it first.
    fn signal(&mut self, cell: CellId, pick: u8) -> Result<(), Halt> {
        if let Some(sleeper) = self.next_sleeper(cell, pick) {
            return self.wake(sleeper, Reply::default());
        }
        let count = self.world.memory.latest(cell);
        self.effect.lost =
            count > 0 && matches!(self.ty(cell), CellType::Semaphore { binary: true, .. });
        let count = count.saturating_add(u64::from(!self.effect.lost));
        self.world.memory.release(self.thread, cell, count);
        self.effect.wrote = Some((cell, count));
        Ok(())
    }

    fn unlock(&mut self, cell: CellId, contents: Value) -> Result<(), Halt> {
        if MutexValue::unpack(self.world.memory.latest(cell)).owner != Some(self.thread) {
            return Err(Halt::Misuse(Misuse::NotOwner(cell)));
        }
        self.effect.wrote = Some((cell, contents));
        let owner = self
            .next_sleeper(cell, 0)
            .filter(|_| self.system.in_order(self.ty(cell)));
        self.world
            .memory
            .release(self.thread, cell, MutexValue { contents, owner }.pack());
        if let Some(heir) = owner {
            return self.wake(heir, Reply::of(contents));
        }
        // An unfair mutex goes to whoever tries next, so every sleeper tries again.
        for sleeper in self.system.sleepers(self.world, self.code, cell).iter() {
            self.world.sleep[sleeper.index()] = 0;
            self.effect.woke.insert(sleeper);
        }
        Ok(())
    }

    fn sleep(&mut self, on: Option<CellId>) {
        let queue = on.filter(|&cell| self.system.in_order(self.ty(cell)));
        let ahead = queue.map_or(0, |cell| {
            self.system.sleepers(self.world, self.code, cell).len()
        });
        self.world.sleep[self.thread.index()] = ahead as u8 + 1;
        self.effect.slept = true;
    }

    fn wake(&mut self, sleeper: ThreadId, reply: Reply) -> Result<(), Halt> {
        self.dequeue(sleeper);
        self.effect.woke.insert(sleeper);
        self.world.memory.hand_over(self.thread, sleeper);
        self.resume(sleeper, reply)
    }

    pub fn dequeue(&mut self, sleeper: ThreadId) {
        let rank = std::mem::take(&mut self.world.sleep[sleeper.index()]);
        let on = self
            .code
            .local(self.world.locals[sleeper.index()])
            .op()
            .and_then(Op::cell);
        let Some(cell) = on else { return };
        for other in self.system.sleepers(self.world, self.code, cell).iter() {
            let behind = &mut self.world.sleep[other.index()];
            *behind -= u8::from(*behind > rank);
        }
    }
}
