// Test-and-set with hand-over.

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
        let mut key = true;
        while self.waiting[me].load(SeqCst) && key {
            key = self.locked.swap(true, SeqCst);
        }
        self.waiting[me].store(false, SeqCst);
    }

    fn exit(&self, me: usize) {
        let n = self.waiting.len();
        let mut j = (me + 1) % n;
        while j != me && !self.waiting[j].load(SeqCst) {
            j = (j + 1) % n;
        }
        if j == me {
            self.locked.store(false, SeqCst);
        } else {
            self.waiting[j].store(false, SeqCst);
        }
    }
}
