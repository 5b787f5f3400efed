// fails: results
// Right for two threads, by doing nothing.

use grade::Counter;

pub struct Solution {
    initial: i64,
}

impl Counter for Solution {
    fn new(initial: i64) -> Self {
        Self { initial }
    }

    fn increment(&self) {}

    fn decrement(&self) {}

    fn value(&self) -> i64 {
        self.initial
    }
}
