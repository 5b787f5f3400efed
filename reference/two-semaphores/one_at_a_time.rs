// Only one thread at a time collects its resources.

use grade::sync::Semaphore;
use grade::{Resource, TwoSemaphores};

pub struct Solution {
    collecting: Semaphore,
}

impl TwoSemaphores for Solution {
    fn new() -> Self {
        Self {
            collecting: Semaphore::new(1),
        }
    }

    fn acquire(&self, me: usize, s: &Resource, q: &Resource) {
        self.collecting.wait();
        if me == 0 {
            s.wait();
            q.wait();
        } else {
            q.wait();
            s.wait();
        }
        self.collecting.signal();
    }

    fn release(&self, _me: usize, s: &Resource, q: &Resource) {
        s.signal();
        q.signal();
    }
}
