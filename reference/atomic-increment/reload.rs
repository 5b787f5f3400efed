// Reads the value again on every attempt.

use grade::Increment;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    value: AtomicUsize,
}

impl Increment for Solution {
    fn new() -> Self {
        Self {
            value: AtomicUsize::new(0),
        }
    }

    fn increment(&self) {
        loop {
            let seen = self.value.load(SeqCst);
            if self
                .value
                .compare_exchange(seen, seen + 1, SeqCst, SeqCst)
                .is_ok()
            {
                return;
            }
        }
    }

    fn value(&self) -> usize {
        self.value.load(SeqCst)
    }
}
