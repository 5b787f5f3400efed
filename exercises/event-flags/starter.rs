// Event flags. The task and its rules are in README.md.

use grade::EventFlags;
#[allow(unused_imports)]
use std::sync::{Condvar, Mutex};

pub struct Solution {
    // Your shared variables go here.
}

impl EventFlags for Solution {
    fn new(_threads: usize) -> Self {
        Self {}
    }

    fn set(&self, mask: u32) {
        todo!("set the bits of {mask}")
    }

    fn wait_all(&self, me: usize, mask: u32) {
        todo!("thread {me} waits for all of {mask}")
    }

    fn wait_any(&self, me: usize, mask: u32) {
        todo!("thread {me} waits for any of {mask}")
    }
}
