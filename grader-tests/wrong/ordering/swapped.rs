// fails: results
// The wrong thread waits.

use grade::InOrder;
use grade::sync::Semaphore;

pub struct Solution {
    done: Semaphore,
}

impl InOrder for Solution {
    fn new() -> Self {
        Self {
            done: Semaphore::new(0),
        }
    }

    fn after_s1(&self) {
        self.done.wait();
    }

    fn before_s2(&self) {
        self.done.signal();
    }
}
