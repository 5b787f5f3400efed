// A mutex that sleeps. The task and its rules are in README.md.

use grade::SleepingMutex;
#[allow(unused_imports)]
use grade::sync::{Guard, block, block_and_release, wakeup};
#[allow(unused_imports)]
use std::collections::VecDeque;

pub struct Solution {
    // Your shared variables go here.
}

impl SleepingMutex for Solution {
    fn new(_threads: usize) -> Self {
        Self {}
    }

    fn lock(&self, me: usize) {
        todo!("take the mutex for thread {me}")
    }

    fn unlock(&self, me: usize) -> bool {
        todo!("release the mutex if thread {me} holds it")
    }
}
