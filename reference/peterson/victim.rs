// The last thread to write its own number waits.

use grade::Lock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    interested: [AtomicBool; 2],
    victim: AtomicUsize,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            interested: [AtomicBool::new(false), AtomicBool::new(false)],
            victim: AtomicUsize::new(0),
        }
    }

    fn enter(&self, me: usize) {
        self.interested[me].store(true, SeqCst);
        self.victim.store(me, SeqCst);
        while self.victim.load(SeqCst) == me && self.interested[1 - me].load(SeqCst) {
            std::thread::yield_now();
        }
    }

    fn exit(&self, me: usize) {
        self.interested[me].store(false, SeqCst);
    }
}
