// Increment from compare-and-swap. The task and its rules are in README.md.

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
        todo!("add 1 to the value")
    }

    fn value(&self) -> usize {
        self.value.load(SeqCst)
    }
}
