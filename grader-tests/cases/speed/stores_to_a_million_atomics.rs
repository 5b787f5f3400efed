//! Peterson's lock, whose entry code first stores to 20,000 of a million atomics.
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    wants: Vec<AtomicBool>,
    yielder: AtomicUsize,
}

impl grade::Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            wants: (0..1_000_000).map(|_| AtomicBool::new(false)).collect(),
            yielder: AtomicUsize::new(0),
        }
    }

    fn enter(&self, me: usize) {
        for extra in &self.wants[2..20_000] {
            extra.store(true, SeqCst);
        }
        self.wants[me].store(true, SeqCst);
        self.yielder.store(me, SeqCst);
        while self.wants[1 - me].load(SeqCst) && self.yielder.load(SeqCst) == me {}
    }

    fn exit(&self, me: usize) {
        self.wants[me].store(false, SeqCst);
    }
}
