// error: rule
// Not a monitor.

use grade::ResourceAllocator;
use grade::sync::Semaphore;

pub struct Solution {
    turn: Semaphore,
    free: Semaphore,
}

impl ResourceAllocator for Solution {
    fn new(units: usize) -> Self {
        Self {
            turn: Semaphore::new(1),
            free: Semaphore::new(units),
        }
    }

    fn acquire(&self, amount: usize) {
        self.turn.wait();
        for _ in 0..amount {
            self.free.wait();
        }
        self.turn.signal();
    }

    fn release(&self, amount: usize) {
        for _ in 0..amount {
            self.free.signal();
        }
    }
}
