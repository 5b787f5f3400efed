// error: rule
// The accesses must be relaxed.

use grade::MessagePassing;
use std::sync::atomic::{
    AtomicBool,
    Ordering::{Acquire, Release},
};

pub struct Solution {
    ready: AtomicBool,
}

impl MessagePassing for Solution {
    fn new() -> Self {
        Self {
            ready: AtomicBool::new(false),
        }
    }

    fn publish(&self) {
        self.ready.store(true, Release);
    }

    fn wait(&self) {
        while !self.ready.load(Acquire) {}
    }
}
