// Right: the mutex is handed from waiter to waiter while seats are free, so no newcomer comes between.

use grade::Shared;
use grade::SushiBar;
use grade::sync::Semaphore;

pub struct Solution {
    seats: usize,
    mutex: Semaphore,
    door: Semaphore,
    eating: Shared<usize>,
    waiting: Shared<usize>,
    full: Shared<bool>,
}

impl Solution {
    fn pass_on(&self) {
        if !self.full.get() && self.waiting.get() > 0 {
            self.door.signal();
        } else {
            self.mutex.signal();
        }
    }
}

impl SushiBar for Solution {
    fn new(seats: usize) -> Self {
        Self {
            seats,
            mutex: Semaphore::new(1),
            door: Semaphore::new(0),
            eating: Shared::new(0),
            waiting: Shared::new(0),
            full: Shared::new(false),
        }
    }

    fn enter(&self) {
        self.mutex.wait();
        if self.full.get() {
            self.waiting.set(self.waiting.get() + 1);
            self.mutex.signal();
            self.door.wait();
            self.waiting.set(self.waiting.get() - 1);
        }
        self.eating.set(self.eating.get() + 1);
        if self.eating.get() == self.seats {
            self.full.set(true);
        }
        self.pass_on();
    }

    fn leave(&self) {
        self.mutex.wait();
        self.eating.set(self.eating.get() - 1);
        if self.eating.get() == 0 {
            self.full.set(false);
        }
        self.pass_on();
    }
}
