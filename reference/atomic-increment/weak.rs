// Takes the next expected value from the failure.

use grade::Increment;
use std::sync::atomic::{
    AtomicUsize,
    Ordering::{Relaxed, SeqCst},
};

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
        let mut seen = self.value.load(Relaxed);
        while let Err(actual) = self
            .value
            .compare_exchange_weak(seen, seen + 1, Relaxed, Relaxed)
        {
            seen = actual;
        }
    }

    fn value(&self) -> usize {
        self.value.load(SeqCst)
    }
}
