// Wrong: it tries again when the exchange succeeds, so a lone thread counts for ever.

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
        let mut done = false;
        while !done {
            let seen = self.value.load(SeqCst);
            done = self
                .value
                .compare_exchange(seen, seen + 1, SeqCst, SeqCst)
                .is_err();
        }
    }

    fn value(&self) -> usize {
        self.value.load(SeqCst)
    }
}
