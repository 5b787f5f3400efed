// error: rule
// The filter lock, in which `swap` is only a store.

use grade::Lock;
use std::sync::atomic::{AtomicUsize, Ordering::*};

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
        let threads = self.level.len();
        for level in 1..threads {
            self.level[me].store(level, SeqCst);
            self.victim[level].swap(me, SeqCst);
            let is_rival = |other: usize| other != me && self.level[other].load(SeqCst) >= level;
            while self.victim[level].load(SeqCst) == me && (0..threads).any(is_rival) {}
        }
    }

    fn exit(&self, me: usize) {
        self.level[me].store(0, SeqCst);
    }
}
