// fails: results
// No job is lost, but the printer finds slot 0 empty.

use grade::{Job, Spool, Spooler};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    free: AtomicUsize,
}

impl Spooler for Solution {
    fn new(slots: usize) -> Self {
        Self {
            free: AtomicUsize::new(slots),
        }
    }

    fn submit(&self, job: Job, spool: &Spool) {
        spool.put(self.free.fetch_sub(1, SeqCst) - 1, job);
    }
}
