//! The bounded buffer: a queue with a capacity, between any number of producers and consumers.

use grade::spec::queue::{Queue, Words};
use grade::spec::*;

/// A first-in, first-out buffer between producers and consumers.
pub trait BoundedBuffer: Sync {
    /// Creates an empty buffer with room for `capacity` items, at least 1.
    fn new(capacity: usize) -> Self;
    /// Adds an item, waiting while the buffer is full.
    fn put(&self, item: u32);
    /// Removes the oldest item, waiting while the buffer is empty.
    fn take(&self) -> u32;
}

problem! {
    impl BoundedBuffer as Buffer for |setup, _me| {
        new(setup.size);
        Put(item: u32) => put(item) { by: "producer", done: "has put {argument}" }
        Take => take() { by: "consumer", done: "takes {}" }
    }
}

const WORDS: Words = Words {
    put: "put",
    take: "take",
    item: "item",
    storage: "buffer",
};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Buffer(Queue);

impl Specification for Buffer {
    type Call = Call;

    fn new(setup: Setup) -> Result<Self, String> {
        Queue::new(setup.size).map(Self)
    }

    fn apply(&mut self, _me: usize, call: Call) -> Option<Reply> {
        match call {
            Call::Put(item) => self.0.put(item),
            Call::Take => self.0.take(),
        }
    }

    fn describe(&self, _me: usize) -> String {
        self.0.describe(&WORDS)
    }

    fn achievements(&self) -> Vec<String> {
        self.0.achievements(&WORDS)
    }

    fn renamed(&self, _new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.clone())
    }

    /// Half of the threads produce, rounded up. At an odd number of threads the capacity is 1, so that
    /// a producer and a consumer can be asleep together.
    fn usual(Setup { threads, size }: Setup) -> Result<Script, String> {
        let capacity = if threads.is_multiple_of(2) { size } else { 1 };
        WORDS.in_turn(threads.div_ceil(2), threads / 2, capacity)
    }

    fn random(dice: &mut Dice) -> Script {
        WORDS.random(dice, 3)
    }
}
