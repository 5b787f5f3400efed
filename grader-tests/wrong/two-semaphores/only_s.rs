// fails: results
// No deadlock, because Q is never taken.

use grade::{Resource, TwoSemaphores};

pub struct Solution {}

impl TwoSemaphores for Solution {
    fn new() -> Self {
        Self {}
    }

    fn acquire(&self, _me: usize, s: &Resource, _q: &Resource) {
        s.wait();
    }

    fn release(&self, _me: usize, s: &Resource, _q: &Resource) {
        s.signal();
    }
}
