// Wrong: A is counted and has not yet waited, B signals and comes back, and takes A's permit to leave its second round alone.

use grade::ReusableBarrier;
use grade::Shared;
use grade::sync::Semaphore;

pub struct Solution {
    threads: usize,
    mutex: Semaphore,
    gate: Semaphore,
    count: Shared<usize>,
}

impl ReusableBarrier for Solution {
    fn new(threads: usize) -> Self {
        Self {
            threads,
            mutex: Semaphore::new(1),
            gate: Semaphore::new(0),
            count: Shared::new(0),
        }
    }

    fn wait(&self, _me: usize) {
        self.mutex.wait();
        self.count.set(self.count.get() + 1);
        if self.count.get() == self.threads {
            self.count.set(0);
            for _ in 1..self.threads {
                self.gate.signal();
            }
            self.mutex.signal();
        } else {
            self.mutex.signal();
            self.gate.wait();
        }
    }
}
