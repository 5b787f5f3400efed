// fails: mutual-exclusion
// Rivals at higher levels are overlooked.

use grade::Lock;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    level: Vec<AtomicUsize>,
    victim: Vec<AtomicUsize>,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            level: (0..threads).map(|_| AtomicUsize::new(0)).collect(),
            victim: (0..threads).map(|_| AtomicUsize::new(0)).collect(),
        }
    }

    fn enter(&self, me: usize) {
        let n = self.level.len();
        for l in 1..n {
            self.level[me].store(l, SeqCst);
            self.victim[l].store(me, SeqCst);
            while (0..n).any(|k| k != me && self.level[k].load(SeqCst) == l)
                && self.victim[l].load(SeqCst) == me
            {}
        }
    }

    fn exit(&self, me: usize) {
        self.level[me].store(0, SeqCst);
    }
}
