//! Variables that order nothing: `grade::Shared` and thread-locals.
//!
//! Under sequential consistency, two accesses that nothing orders can be brought next to each other
//! (Boehm and Adve, "Foundations of the C++ Concurrency Memory Model", 2008). So a search finds every
//! data race as a state in which both are about to happen. Weak orderings add the races that views show.

use super::step::Stepping;
use super::{CellId, Code, Halt, Misuse, MutexValue, Op, System, ThreadId, Value, World};

impl System {
    /// A thread that could now make an access which conflicts with this thread's next one.
    pub fn rival(
        &self,
        world: &World,
        next: impl Fn(ThreadId) -> Option<Op>,
        thread: ThreadId,
    ) -> Option<ThreadId> {
        let conflicts = |other| match (next(thread), next(other)) {
            (Some(Op::Set { cell, .. }), Some(Op::Get(same) | Op::Set { cell: same, .. }))
            | (Some(Op::Get(cell)), Some(Op::Set { cell: same, .. })) => cell == same,
            _ => false,
        };
        self.threads().find(|&other| {
            other != thread
                && conflicts(other)
                && self.ready(world, other)
                && self.scheduled(world, other)
        })
    }
}

impl<C: Code> Stepping<'_, C> {
    pub fn get(&mut self, cell: CellId) -> Result<Value, Halt> {
        self.rule_out_race(cell, false)?;
        Ok(MutexValue::unpack(self.world.memory.latest(cell)).contents)
    }

    pub fn set(&mut self, cell: CellId, contents: Value) -> Result<(), Halt> {
        self.rule_out_race(cell, true)?;
        self.world
            .memory
            .set(cell, MutexValue::unowned(contents).pack());
        self.effect.wrote = Some((cell, contents));
        Ok(())
    }

    fn rule_out_race(&mut self, cell: CellId, writes: bool) -> Result<(), Halt> {
        if !self.ty(cell).can_race() {
            return Ok(());
        }
        let next = |thread: ThreadId| self.code.local(self.world.locals[thread.index()]).op();
        let is_alone = self.system.rival(self.world, next, self.thread).is_none();
        if is_alone && self.world.memory.note_access(self.thread, cell, writes) {
            Ok(())
        } else {
            Err(Halt::Misuse(Misuse::Race(cell)))
        }
    }
}
