// fails: starvation-freedom, bounded-waiting
// Threads 0 and 1 can pass the lock back and forth for ever.

use grade::Lock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub struct Solution {
    waiting: Vec<AtomicBool>,
    locked: AtomicBool,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            waiting: (0..threads).map(|_| AtomicBool::new(false)).collect(),
            locked: AtomicBool::new(false),
        }
    }

    fn enter(&self, me: usize) {
        self.waiting[me].store(true, SeqCst);
        while self.waiting[me].load(SeqCst) && self.locked.swap(true, SeqCst) {}
        self.waiting[me].store(false, SeqCst);
    }

    fn exit(&self, _me: usize) {
        match self.waiting.iter().find(|flag| flag.load(SeqCst)) {
            Some(flag) => flag.store(false, SeqCst),
            None => self.locked.store(false, SeqCst),
        }
    }
}
