//! The bounded buffer: half of the threads produce, rounded up, and the others consume.
//!
//! The capacity is `size` at an even number of threads and 1 at an odd number. Some faults need
//! room for two items at once, and others need a producer and a consumer asleep together.

use super::super::problem::{Definition, Driver, Setup};
use super::delivery::{Delivery, PUT, Words};

/// A first-in, first-out buffer between producers and consumers.
pub trait BoundedBuffer: Sync {
    /// Creates an empty buffer with room for `capacity` items, at least 1.
    fn new(capacity: usize) -> Self;
    /// Adds an item, waiting while the buffer is full.
    fn put(&self, item: u32);
    /// Removes the oldest item, waiting while the buffer is empty.
    fn take(&self) -> u32;
}

pub const DEFINITION: Definition = Definition {
    id: "bounded-buffer",
    trait_name: "BoundedBuffer",
    rules: |setup| {
        Delivery::rules(
            &WORDS,
            setup.threads.div_ceil(2),
            setup.threads / 2,
            capacity(setup),
        )
    },
};

const WORDS: Words = Words {
    producer: "producer",
    consumer: "consumer",
    put: "put",
    take: "take",
    has_put: "has put {}",
    takes: "takes {}",
    put_in: "put in",
    taken: "taken out",
    item: "item",
    storage: "buffer",
};

fn capacity(setup: Setup) -> usize {
    if setup.threads.is_multiple_of(2) {
        setup.size
    } else {
        1
    }
}

pub struct Drive<S> {
    pub solution: S,
}

impl<S: BoundedBuffer> Drive<S> {
    pub fn new(setup: Setup) -> Self {
        Self {
            solution: S::new(capacity(setup)),
        }
    }
}

impl<S: BoundedBuffer> Driver for Drive<S> {
    fn call(&self, section: u32, _me: usize, item: u64) -> u64 {
        match section {
            PUT => self.solution.put(item as u32),
            _ => return self.solution.take().into(),
        }
        item
    }
}
