// fails: no-busy-waiting
// Yielding is still busy waiting.

use grade::SleepingMutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    holder: AtomicUsize,
}

impl SleepingMutex for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            holder: AtomicUsize::new(0),
        }
    }

    fn lock(&self, me: usize) {
        while self
            .holder
            .compare_exchange(0, me + 1, SeqCst, SeqCst)
            .is_err()
        {
            std::thread::yield_now();
        }
    }

    fn unlock(&self, me: usize) -> bool {
        self.holder
            .compare_exchange(me + 1, 0, SeqCst, SeqCst)
            .is_ok()
    }
}
