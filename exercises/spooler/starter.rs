// The print spooler. The task and its rules are in README.md.

use grade::{Job, Spool, Spooler};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    /// The next free slot, which textbooks call `in`.
    next: AtomicUsize,
}

impl Spooler for Solution {
    fn new(_slots: usize) -> Self {
        Self {
            next: AtomicUsize::new(0),
        }
    }

    fn submit(&self, job: Job, spool: &Spool) {
        let slot = self.next.load(SeqCst);
        spool.put(slot, job);
        self.next.store(slot + 1, SeqCst);
    }
}
