// error: rule
// This is the operation that was to be built.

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
        self.value.fetch_add(1, SeqCst);
    }

    fn value(&self) -> usize {
        self.value.load(SeqCst)
    }
}
