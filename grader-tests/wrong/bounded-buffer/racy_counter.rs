// fails: results, no-busy-waiting
// `counter++` races with `counter--`.

use grade::BoundedBuffer;
use std::sync::atomic::{AtomicIsize, AtomicU32, AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    slots: Vec<AtomicU32>,
    head: AtomicUsize,
    tail: AtomicUsize,
    counter: AtomicIsize,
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
            counter: AtomicIsize::new(0),
        }
    }

    fn put(&self, item: u32) {
        while self.counter.load(SeqCst) == self.slots.len() as isize {}
        self.advance(&self.tail).store(item, SeqCst);
        self.counter.store(self.counter.load(SeqCst) + 1, SeqCst);
    }

    fn take(&self) -> u32 {
        while self.counter.load(SeqCst) == 0 {}
        let item = self.advance(&self.head).load(SeqCst);
        self.counter.store(self.counter.load(SeqCst) - 1, SeqCst);
        item
    }
}
