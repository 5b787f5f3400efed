//! Correct. Test-and-set with hand-over, whose loops keep logs and may end in their first round.
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub struct Solution {
    waiting: Vec<AtomicBool>,
    locked: AtomicBool,
}

impl grade::Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            waiting: (0..threads).map(|_| AtomicBool::new(false)).collect(),
            locked: AtomicBool::new(false),
        }
    }

    fn enter(&self, me: usize) {
        let mut log = Vec::new();
        self.waiting[me].store(true, SeqCst);
        let mut key = true;
        while self.waiting[me].load(SeqCst) && key {
            log.push(1u8);
            key = self.locked.swap(true, SeqCst);
        }
        self.waiting[me].store(false, SeqCst);
        std::hint::black_box(&log);
    }

    fn exit(&self, me: usize) {
        let mut log = Vec::new();
        let n = self.waiting.len();
        let mut j = (me + 1) % n;
        while j != me && !self.waiting[j].load(SeqCst) {
            log.push(2u8);
            j = (j + 1) % n;
        }
        if j == me {
            self.locked.store(false, SeqCst);
        } else {
            self.waiting[j].store(false, SeqCst);
        }
        std::hint::black_box(&log);
    }
}
