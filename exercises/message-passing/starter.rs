// Message passing. The task and its rules are in README.md.

use grade::MessagePassing;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
#[allow(unused_imports)]
use std::sync::atomic::{
    Ordering::{Acquire, Release, SeqCst},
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
    }
}
