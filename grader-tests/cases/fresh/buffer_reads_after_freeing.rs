// Wrong: on a full buffer a consumer frees its slot before reading it, and a producer overwrites the item.

use grade::BoundedBuffer;
use grade::Shared;
use grade::sync::Semaphore;
use std::sync::atomic::{AtomicU32, Ordering::*};

pub struct Solution {
    capacity: usize,
    free: Semaphore,
    used: Semaphore,
    mutex: Semaphore,
    head: Shared<usize>,
    tail: Shared<usize>,
    slots: Vec<AtomicU32>,
}

impl BoundedBuffer for Solution {
    fn new(capacity: usize) -> Self {
        Self {
            capacity,
            free: Semaphore::new(capacity),
            used: Semaphore::new(0),
            mutex: Semaphore::new(1),
            head: Shared::new(0),
            tail: Shared::new(0),
            slots: (0..capacity).map(|_| AtomicU32::new(0)).collect(),
        }
    }

    fn put(&self, item: u32) {
        self.free.wait();
        self.mutex.wait();
        let at = self.tail.get();
        self.tail.set((at + 1) % self.capacity);
        self.slots[at].store(item, SeqCst);
        self.mutex.signal();
        self.used.signal();
    }

    fn take(&self) -> u32 {
        self.used.wait();
        self.mutex.wait();
        let at = self.head.get();
        self.head.set((at + 1) % self.capacity);
        self.mutex.signal();
        self.free.signal();
        self.slots[at].load(SeqCst)
    }
}
