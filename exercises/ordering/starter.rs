// One statement before another. The task and its rules are in README.md.

use grade::InOrder;
#[allow(unused_imports)]
use grade::sync::Semaphore;

pub struct Solution {
    // Your shared variables go here.
}

impl InOrder for Solution {
    fn new() -> Self {
        Self {}
    }

    fn after_s1(&self) {
        todo!("what thread 0 does after S1")
    }

    fn before_s2(&self) {
        todo!("what thread 1 does before S2")
    }
}
