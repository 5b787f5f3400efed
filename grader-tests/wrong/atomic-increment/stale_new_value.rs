// fails: results
// The expected value is refreshed and the new one is not.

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
        let mut seen = self.value.load(SeqCst);
        let new = seen + 1;
        while let Err(actual) = self.value.compare_exchange(seen, new, SeqCst, SeqCst) {
            seen = actual;
        }
    }

    fn value(&self) -> usize {
        self.value.load(SeqCst)
    }
}
