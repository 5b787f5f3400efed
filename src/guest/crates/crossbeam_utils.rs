//! The interface of `Backoff` and `CachePadded` of the crate `crossbeam-utils`.

use std::cell::Cell;
use std::fmt;
use std::ops::{Deref, DerefMut};

use grade::rt::{Names, Reader, Shape, Writer};

/// Up to this many waits in a row, each spins twice as long as the one before.
const SPINS: u32 = 7;
/// After this many, a thread had better sleep. Both are as in the real crate.
const SNOOZES: u32 = 11;

/// Waits longer each time, in a loop that tries again. No wait is a step.
#[derive(Debug, Default)]
pub struct Backoff {
    waits: Cell<u32>,
}

impl Backoff {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn reset(&self) {
        self.waits.set(0);
    }

    /// For a loop that tries again because another thread has made progress.
    pub fn spin(&self) {
        let waits = self.waits.get();
        (0..1 << waits.min(SPINS - 1)).for_each(|_| std::hint::spin_loop());
        self.waits.set(waits + u32::from(waits < SPINS));
    }

    /// For a loop that waits for another thread to make progress.
    pub fn snooze(&self) {
        let waits = self.waits.get();
        if waits < SPINS {
            return self.spin();
        }
        std::thread::yield_now();
        self.waits.set(SNOOZES.min(waits + 1));
    }

    /// Whether it has snoozed so often that the thread should sleep instead.
    pub fn is_completed(&self) -> bool {
        self.waits.get() == SNOOZES
    }
}

impl Shape for Backoff {
    fn save(&self, writer: &mut Writer) {
        self.waits.save(writer);
    }

    fn load(reader: &mut Reader) -> Self {
        Self {
            waits: Cell::load(reader),
        }
    }
}

/// A value with a cache line to itself. Reports name it as the value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(align(128))]
pub struct CachePadded<T> {
    value: T,
}

impl<T> CachePadded<T> {
    pub const fn new(value: T) -> Self {
        Self { value }
    }

    pub fn into_inner(self) -> T {
        self.value
    }
}

impl<T> Deref for CachePadded<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for CachePadded<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T> From<T> for CachePadded<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T: fmt::Display> fmt::Display for CachePadded<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.value.fmt(f)
    }
}

impl<T: Shape> Shape for CachePadded<T> {
    fn name(&self, names: &mut Names) {
        self.value.name(names);
    }

    fn save(&self, writer: &mut Writer) {
        self.value.save(writer);
    }

    fn load(reader: &mut Reader) -> Self {
        Self::new(T::load(reader))
    }
}
