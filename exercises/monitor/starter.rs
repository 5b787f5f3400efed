// A monitor that allocates resources. The task and its rules are in README.md.

use grade::ResourceAllocator;
#[allow(unused_imports)]
use std::sync::{Condvar, Mutex};

pub struct Solution {
    // Your shared variables go here.
}

impl ResourceAllocator for Solution {
    fn new(_units: usize) -> Self {
        Self {}
    }

    fn acquire(&self, amount: usize) {
        todo!("take {amount} units")
    }

    fn release(&self, amount: usize) {
        todo!("give back {amount} units")
    }
}
