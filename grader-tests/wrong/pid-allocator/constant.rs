// fails: results
// Every process gets the same id.

use grade::PidAllocator;

pub struct Solution {
    first: u32,
}

impl PidAllocator for Solution {
    fn new(first: u32) -> Self {
        Self { first }
    }

    fn allocate(&self) -> u32 {
        self.first
    }
}
