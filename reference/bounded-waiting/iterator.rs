// The same, with the scan as an iterator.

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

    fn exit(&self, me: usize) {
        let n = self.waiting.len();
        match (1..n)
            .map(|k| (me + k) % n)
            .find(|&j| self.waiting[j].load(SeqCst))
        {
            Some(next) => self.waiting[next].store(false, SeqCst),
            None => self.locked.store(false, SeqCst),
        }
    }
}
