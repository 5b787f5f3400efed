// Right: rounds use two gates in turn, and a gate is used again only after everyone has come to the other.

use grade::ReusableBarrier;
use grade::Shared;
use grade::sync::Semaphore;

pub struct Solution {
    threads: usize,
    mutex: Semaphore,
    count: Shared<usize>,
    side: Shared<usize>,
    gates: [Semaphore; 2],
}

impl ReusableBarrier for Solution {
    fn new(threads: usize) -> Self {
        Self {
            threads,
            mutex: Semaphore::new(1),
            count: Shared::new(0),
            side: Shared::new(0),
            gates: [Semaphore::new(0), Semaphore::new(0)],
        }
    }

    fn wait(&self, _me: usize) {
        self.mutex.wait();
        let side = self.side.get();
        self.count.set(self.count.get() + 1);
        if self.count.get() == self.threads {
            self.count.set(0);
            self.side.set(1 - side);
            for _ in 1..self.threads {
                self.gates[side].signal();
            }
            self.mutex.signal();
        } else {
            self.mutex.signal();
            self.gates[side].wait();
        }
    }
}
