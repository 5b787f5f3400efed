// Wrong: the loop has no way out.

use grade::Increment;
use std::sync::atomic::{AtomicUsize, Ordering::*};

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
            let _ = self
                .value
                .compare_exchange_weak(seen, seen + 1, SeqCst, SeqCst);
        }
    }

    fn value(&self) -> usize {
        self.value.load(SeqCst)
    }
}
