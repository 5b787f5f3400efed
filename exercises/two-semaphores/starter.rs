// Two semaphores and a deadlock. The task and its rules are in README.md.

use grade::{Resource, TwoSemaphores};

pub struct Solution {}

impl TwoSemaphores for Solution {
    fn new() -> Self {
        Self {}
    }

    fn acquire(&self, me: usize, s: &Resource, q: &Resource) {
        if me == 0 {
            s.wait();
            q.wait();
        } else {
            q.wait();
            s.wait();
        }
    }

    fn release(&self, _me: usize, s: &Resource, q: &Resource) {
        s.signal();
        q.signal();
    }
}
