// Right: a lightswitch for each direction behind one first-come turnstile, and a semaphore for the weight.

use grade::Shared;
use grade::sync::Semaphore;
use grade::{Bridge, Direction};

pub struct Solution {
    turnstile: Semaphore,
    lane: Semaphore,
    weight: Semaphore,
    mutex: [Semaphore; 2],
    cars: [Shared<usize>; 2],
}

impl Bridge for Solution {
    fn new(capacity: usize) -> Self {
        Self {
            turnstile: Semaphore::new(1),
            lane: Semaphore::new(1),
            weight: Semaphore::new(capacity),
            mutex: [Semaphore::new(1), Semaphore::new(1)],
            cars: [Shared::new(0), Shared::new(0)],
        }
    }

    fn enter(&self, direction: Direction) {
        let d = direction as usize;
        self.turnstile.wait();
        self.mutex[d].wait();
        self.cars[d].set(self.cars[d].get() + 1);
        if self.cars[d].get() == 1 {
            self.lane.wait();
        }
        self.mutex[d].signal();
        self.turnstile.signal();
        self.weight.wait();
    }

    fn leave(&self, direction: Direction) {
        let d = direction as usize;
        self.weight.signal();
        self.mutex[d].wait();
        self.cars[d].set(self.cars[d].get() - 1);
        if self.cars[d].get() == 0 {
            self.lane.signal();
        }
        self.mutex[d].signal();
    }
}
