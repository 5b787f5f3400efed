// Wrong: it stops waiting once the back-off is completed.

use crossbeam_utils::{Backoff, CachePadded};
use grade::Lock;
use std::sync::atomic::{AtomicBool, Ordering::*};

pub struct Solution {
    locked: CachePadded<AtomicBool>,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            locked: CachePadded::new(AtomicBool::new(false)),
        }
    }

    fn enter(&self, _me: usize) {
        let backoff = Backoff::new();
        while self.locked.swap(true, Acquire) && !backoff.is_completed() {
            backoff.snooze();
        }
    }

    fn exit(&self, _me: usize) {
        self.locked.store(false, Release);
    }
}
