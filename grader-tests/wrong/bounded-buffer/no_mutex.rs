// fails: results
// Right for one producer and one consumer, and no more.

use grade::BoundedBuffer;
use grade::sync::Semaphore;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    slots: Vec<AtomicU32>,
    head: AtomicUsize,
    tail: AtomicUsize,
    empty: Semaphore,
    full: Semaphore,
}

impl Solution {
    /// The slot that an index points at. The index moves on to the next.
    fn advance(&self, index: &AtomicUsize) -> &AtomicU32 {
        let at = index.load(SeqCst);
        index.store((at + 1) % self.slots.len(), SeqCst);
        &self.slots[at]
    }
}

impl BoundedBuffer for Solution {
    fn new(capacity: usize) -> Self {
        Self {
            slots: (0..capacity).map(|_| AtomicU32::new(0)).collect(),
            head: AtomicUsize::new(0),
            tail: AtomicUsize::new(0),
            empty: Semaphore::new(capacity),
            full: Semaphore::new(0),
        }
    }

    fn put(&self, item: u32) {
        self.empty.wait();
        self.advance(&self.tail).store(item, SeqCst);
        self.full.signal();
    }

    fn take(&self) -> u32 {
        self.full.wait();
        let item = self.advance(&self.head).load(SeqCst);
        self.empty.signal();
        item
    }
}
