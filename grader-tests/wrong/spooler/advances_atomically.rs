// fails: results
// The counter is right, but the slot was read before it was claimed.

use grade::{Job, Spool, Spooler};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    next: AtomicUsize,
}

impl Spooler for Solution {
    fn new(_slots: usize) -> Self {
        Self {
            next: AtomicUsize::new(0),
        }
    }

    fn submit(&self, job: Job, spool: &Spool) {
        spool.put(self.next.load(SeqCst), job);
        self.next.fetch_add(1, SeqCst);
    }
}
