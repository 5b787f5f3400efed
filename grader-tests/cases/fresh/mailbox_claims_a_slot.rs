// Wrong: one sender claims slot 0 and pauses, another fills slot 1 and signals, and the receiver reads the empty slot 0.

use grade::Mailbox;
use grade::sync::Semaphore;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::*};

pub struct Solution {
    capacity: usize,
    free: Semaphore,
    used: Semaphore,
    head: AtomicUsize,
    tail: AtomicUsize,
    slots: Vec<AtomicU32>,
}

impl Mailbox for Solution {
    fn new(capacity: usize) -> Self {
        Self {
            capacity,
            free: Semaphore::new(capacity),
            used: Semaphore::new(0),
            head: AtomicUsize::new(0),
            tail: AtomicUsize::new(0),
            slots: (0..capacity).map(|_| AtomicU32::new(0)).collect(),
        }
    }

    fn send(&self, message: u32) {
        self.free.wait();
        let at = self.tail.fetch_add(1, SeqCst) % self.capacity;
        self.slots[at].store(message, SeqCst);
        self.used.signal();
    }

    fn receive(&self) -> u32 {
        self.used.wait();
        let at = self.head.fetch_add(1, SeqCst) % self.capacity;
        let message = self.slots[at].load(SeqCst);
        self.free.signal();
        message
    }
}
