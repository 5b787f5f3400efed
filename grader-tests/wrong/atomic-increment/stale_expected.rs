// fails: progress
// It retries for ever with a value that will never come back.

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
        let seen = self.value.load(SeqCst);
        while self
            .value
            .compare_exchange(seen, seen + 1, SeqCst, SeqCst)
            .is_err()
        {}
    }

    fn value(&self) -> usize {
        self.value.load(SeqCst)
    }
}
