// Lowers the value only if it is still the one that was tested.

use grade::CountingSemaphore;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    value: AtomicUsize,
}

impl CountingSemaphore for Solution {
    fn new(permits: usize, _threads: usize) -> Self {
        Self {
            value: AtomicUsize::new(permits),
        }
    }

    fn wait(&self, _me: usize) {
        loop {
            let free = self.value.load(SeqCst);
            if free > 0
                && self
                    .value
                    .compare_exchange(free, free - 1, SeqCst, SeqCst)
                    .is_ok()
            {
                return;
            }
        }
    }

    fn signal(&self, _me: usize) {
        self.value.fetch_add(1, SeqCst);
    }
}
