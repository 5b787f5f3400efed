// Right: the last to leave books the seats of those it wakes, and closes the bar again if they fill it.

use grade::Shared;
use grade::SushiBar;
use grade::sync::Semaphore;

pub struct Solution {
    seats: usize,
    mutex: Semaphore,
    door: Semaphore,
    eating: Shared<usize>,
    waiting: Shared<usize>,
    must_wait: Shared<bool>,
}

impl SushiBar for Solution {
    fn new(seats: usize) -> Self {
        Self {
            seats,
            mutex: Semaphore::new(1),
            door: Semaphore::new(0),
            eating: Shared::new(0),
            waiting: Shared::new(0),
            must_wait: Shared::new(false),
        }
    }

    fn enter(&self) {
        self.mutex.wait();
        if self.must_wait.get() {
            self.waiting.set(self.waiting.get() + 1);
            self.mutex.signal();
            self.door.wait();
        } else {
            self.eating.set(self.eating.get() + 1);
            self.must_wait.set(self.eating.get() == self.seats);
            self.mutex.signal();
        }
    }

    fn leave(&self) {
        self.mutex.wait();
        self.eating.set(self.eating.get() - 1);
        if self.eating.get() == 0 {
            let n = self.waiting.get().min(self.seats);
            self.waiting.set(self.waiting.get() - n);
            self.eating.set(n);
            self.must_wait.set(n == self.seats);
            for _ in 0..n {
                self.door.signal();
            }
        }
        self.mutex.signal();
    }
}
