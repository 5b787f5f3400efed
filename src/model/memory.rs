//! Shared memory under each memory model.
//!
//! Sequential consistency is the store-buffer model with buffers that hold nothing. An `age` counts
//! back from the newest value of a cell, and is 0 except under the `rust` model.

mod buffers;
mod views;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use self::buffers::Buffers;
use self::views::Views;
use super::{
    Cell, CellId, CellType, Choice, Code, MemoryModel, MutexValue, Op, Order, ThreadId, ThreadSet,
    Value, condvars,
};

/// Up to so many cells, those that no thread reads cost too little to be looked for.
const FEW_CELLS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MemoryConfig {
    pub model: MemoryModel,
    /// The most stores in a buffer (`tso`), or values that a cell remembers (`rust`).
    pub depth: u8,
    /// False if the code is known to have no acquire fence, which makes states fewer.
    pub acquire_fences: bool,
}

impl MemoryConfig {
    /// A deeper model allows all that a shallower one does, so any schedule replays at this depth.
    pub const MAX_DEPTH: u8 = 4;

    pub fn deepest(model: MemoryModel) -> Self {
        Self {
            model,
            depth: Self::MAX_DEPTH,
            acquire_fences: true,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Memory {
    Buffers(Buffers),
    Views(Views),
}

/// Runs the same expression on either representation.
macro_rules! either {
    ($memory:expr, $inner:ident => $body:expr) => {
        match $memory {
            Memory::Buffers($inner) => $body,
            Memory::Views($inner) => $body,
        }
    };
}

/// The primitives of which one of these operations may see an old state.
fn peeked(ops: &[Op], cells: &[Cell]) -> BTreeSet<CellId> {
    let mut peeked = BTreeSet::new();
    for cell in (ops.iter().filter(|op| op.may_be_stale())).filter_map(|op| op.cell()) {
        peeked.insert(cell);
        peeked.extend((cells[cell.index()].ty == CellType::RwLock).then(|| cell.readers()));
    }
    peeked
}

impl Memory {
    pub fn new(config: MemoryConfig, threads: usize) -> Self {
        match config.model {
            MemoryModel::Sc => Self::Buffers(Buffers::new(0)),
            MemoryModel::Tso => Self::Buffers(Buffers::new(config.depth)),
            MemoryModel::Rust => Self::Views(Views::new(config, threads)),
        }
    }

    /// Adds the cells that have been discovered since the last call.
    pub fn extend(&mut self, cells: &[Cell]) {
        either!(self, memory => memory.extend(cells));
    }

    /// The memory at the start of a run of some code.
    pub(super) fn initial(config: MemoryConfig, threads: usize, code: &impl Code) -> Self {
        let mut memory = Self::new(config, threads);
        let all_ops = code.all_ops();
        if let Self::Views(views) = &mut memory {
            if code.cells().len() > FEW_CELLS {
                views.extend_without(code.cells(), &code.unread());
            }
            views.extend(code.cells());
            if let Some(ops) = &all_ops {
                views.keep_peeked(&peeked(ops, code.cells()));
            }
        }
        memory.extend(code.cells());
        condvars::assign_sole_mutexes(&mut memory, &all_ops.unwrap_or_default());
        memory
    }

    /// Whether this is the `rust` model, in which old values can be read.
    pub fn has_histories(&self) -> bool {
        matches!(self, Self::Views(_))
    }

    /// Whether some thread has a store that has not reached memory.
    pub fn is_buffering(&self) -> bool {
        matches!(self, Self::Buffers(buffers) if buffers.is_buffering())
    }

    pub fn cell_count(&self) -> usize {
        either!(self, memory => memory.cell_count())
    }

    /// The bytes that a step has to look at, roughly.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Buffers(buffers) => buffers.cell_count(),
            Self::Views(views) => views.size() + views.cell_count(),
        }
    }

    /// The value that every thread will see in the end, buffered stores aside.
    pub fn latest(&self, cell: CellId) -> Value {
        either!(self, memory => memory.latest(cell))
    }

    /// The thread that holds a lock.
    pub(crate) fn owner(&self, lock: CellId) -> Option<ThreadId> {
        MutexValue::unpack(self.latest(lock)).owner
    }

    /// Offers the choices that an atomic access has beside the ordinary one.
    pub fn alternatives(&self, thread: ThreadId, op: Op, offer: &mut impl FnMut(Choice)) {
        if let Self::Views(views) = self {
            views
                .older(thread, op)
                .for_each(|age| offer(Choice::Step(age)));
        }
        if let Op::Exchange {
            cell,
            expected,
            weak: true,
            ..
        } = op
            && either!(self, memory => memory.peek(thread, cell, 0)) == expected
        {
            offer(Choice::Spurious);
        }
    }

    pub fn load(&mut self, thread: ThreadId, cell: CellId, order: Order, age: u8) -> Value {
        if let Self::Views(views) = self {
            views.read(thread, cell, order, age);
        }
        either!(self, memory => memory.peek(thread, cell, age))
    }

    pub fn store(&mut self, thread: ThreadId, cell: CellId, value: Value, order: Order, age: u8) {
        match self {
            Self::Buffers(buffers) => buffers.store(thread, cell, value, order),
            Self::Views(views) => views.write(thread, cell, value, order, age, false),
        }
    }

    /// The value that a read-modify-write starts from.
    pub fn claim(&mut self, thread: ThreadId, cell: CellId, age: u8) -> Value {
        self.drain(thread);
        either!(self, memory => memory.peek(thread, cell, age))
    }

    /// Completes a read-modify-write after [`Memory::claim`].
    pub fn update(&mut self, thread: ThreadId, cell: CellId, value: Value, order: Order, age: u8) {
        match self {
            Self::Buffers(buffers) => buffers.set(cell, value),
            Self::Views(views) => {
                views.read(thread, cell, order, age);
                views.write(thread, cell, value, order, age, true);
            }
        }
    }

    pub fn fence(&mut self, thread: ThreadId, order: Order) {
        match self {
            Self::Buffers(buffers) if order == Order::SeqCst => buffers.drain(thread),
            Self::Buffers(_) => {}
            Self::Views(views) => views.fence(thread, order),
        }
    }

    /// Takes a primitive, leaving `value` in it.
    pub fn acquire(&mut self, thread: ThreadId, cell: CellId, value: Value) {
        match self {
            Self::Buffers(buffers) => buffers.set(cell, value),
            Self::Views(views) => views.acquire(thread, cell, value),
        }
    }

    /// Gives a primitive back, leaving `value` in it.
    pub fn release(&mut self, thread: ThreadId, cell: CellId, value: Value) {
        match self {
            Self::Buffers(buffers) => buffers.set(cell, value),
            Self::Views(views) => views.release(thread, cell, value),
        }
    }

    /// Like [`Memory::release`], for a change that a thread [may miss](Memory::may_miss).
    pub fn publish(&mut self, thread: ThreadId, cell: CellId, value: Value) {
        if let Self::Views(views) = self {
            views.note_change(thread, cell);
        }
        self.release(thread, cell, value);
    }

    /// Whether a thread may see a primitive as it was before the last [`Memory::publish`].
    pub fn may_miss(&self, thread: ThreadId, cell: CellId) -> bool {
        matches!(self, Self::Views(views) if views.may_miss(thread, cell))
    }

    /// Changes a cell that is not an atomic, and orders nothing.
    pub fn set(&mut self, cell: CellId, value: Value) {
        either!(self, memory => memory.set(cell, value));
    }

    /// Gives a cell a value, and forgets all that was done to it.
    pub fn reset(&mut self, cell: CellId, value: Value) {
        match self {
            Self::Buffers(buffers) => buffers.set(cell, value),
            Self::Views(views) => views.reset(cell, value),
        }
    }

    /// Notes an access to a cell that [can race](super::CellType::can_race). Returns whether it is
    /// ordered after those that it conflicts with. Only the `rust` model keeps track of that.
    pub fn note_access(&mut self, thread: ThreadId, cell: CellId, writes: bool) -> bool {
        match self {
            Self::Buffers(_) => true,
            Self::Views(views) => views.note_access(thread, cell, writes),
        }
    }

    /// Every value that some thread may yet read from a cell, buffered stores aside.
    pub fn readable(&self, cell: CellId) -> impl Iterator<Item = Value> {
        let ages = match self {
            Self::Buffers(_) => 1,
            Self::Views(views) => views.history(cell).len() as u8,
        };
        (0..ages).map(move |age| match self {
            Self::Buffers(buffers) => buffers.latest(cell),
            Self::Views(views) => views.peek(ThreadId(0), cell, age),
        })
    }

    /// Orders all that one thread has done before all that another will do.
    pub fn hand_over(&mut self, from: ThreadId, to: ThreadId) {
        if let Self::Views(views) = self {
            views.hand_over(from, to);
        }
    }

    /// Orders all that any thread has done before all that this one will do.
    pub fn join(&mut self, thread: ThreadId) {
        match self {
            Self::Buffers(buffers) => buffers.drain_all(),
            Self::Views(views) => views.join(thread),
        }
    }

    /// Begins a critical section. Returns a rival whose last one does not happen before it.
    pub fn enter(&mut self, thread: ThreadId, rivals: ThreadSet) -> Option<ThreadId> {
        match self {
            Self::Buffers(_) => None,
            Self::Views(views) => views.enter(thread, rivals),
        }
    }

    /// The thread's stores that have not reached memory, oldest first.
    pub fn buffer(&self, thread: ThreadId) -> impl Iterator<Item = (CellId, Value)> {
        let pending = match self {
            Self::Buffers(buffers) => buffers.pending(thread),
            Self::Views(_) => &[],
        };
        pending.iter().map(|store| (store.cell, store.value))
    }

    /// Moves the thread's oldest buffered store to memory.
    pub fn flush(&mut self, thread: ThreadId) -> (CellId, Value) {
        match self {
            Self::Buffers(buffers) => buffers.flush(thread),
            Self::Views(_) => {
                unreachable!("only a thread with a buffered store is offered a flush")
            }
        }
    }

    pub fn drain(&mut self, thread: ThreadId) {
        if let Self::Buffers(buffers) = self {
            buffers.drain(thread);
        }
    }

    /// Restores the canonical form after a step. Returns whether the depth forced anything out.
    pub fn settle(&mut self) -> bool {
        either!(self, memory => memory.settle())
    }

    pub fn copy_from(&mut self, other: &Self) {
        match (self, other) {
            (Self::Buffers(this), Self::Buffers(other)) => this.copy_from(other),
            (Self::Views(this), Self::Views(other)) => this.copy_from(other),
            (this, _) => *this = other.clone(),
        }
    }

    pub(super) fn encode(&self, out: &mut Vec<u8>) {
        either!(self, memory => memory.encode(out));
    }

    pub(super) fn decode(&mut self, input: &mut &[u8]) {
        either!(self, memory => memory.decode(input));
    }
}
