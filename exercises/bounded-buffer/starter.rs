// The bounded buffer. The task and its rules are in README.md.

use grade::BoundedBuffer;
#[allow(unused_imports)]
use grade::sync::Semaphore;
#[allow(unused_imports)]
use std::collections::VecDeque;
#[allow(unused_imports)]
use std::sync::{Condvar, Mutex};

pub struct Solution {
    // Your shared variables go here.
}

impl BoundedBuffer for Solution {
    fn new(_capacity: usize) -> Self {
        Self {}
    }

    fn put(&self, item: u32) {
        todo!("add {item}")
    }

    fn take(&self) -> u32 {
        todo!("remove the oldest item")
    }
}
