// fails: results
// The permit exists before S1 has run.

use grade::InOrder;
use grade::sync::Semaphore;

pub struct Solution {
    done: Semaphore,
}

impl InOrder for Solution {
    fn new() -> Self {
        Self {
            done: Semaphore::new(1),
        }
    }

    fn after_s1(&self) {
        self.done.signal();
    }

    fn before_s2(&self) {
        self.done.wait();
    }
}
