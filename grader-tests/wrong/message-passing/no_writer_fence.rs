// fails: memory-ordering
// The flag can become visible before `x`.

use grade::MessagePassing;
use std::sync::atomic::{
    AtomicBool,
    Ordering::{Acquire, Relaxed},
    fence,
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
        self.ready.store(true, Relaxed);
    }

    fn wait(&self) {
        while !self.ready.load(Relaxed) {}
        fence(Acquire);
    }
}
