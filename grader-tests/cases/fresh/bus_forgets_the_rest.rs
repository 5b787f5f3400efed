// Wrong: one more rider waits than there are seats, the first bus sets the count to 0, and the next leaves empty without that rider.

use grade::Shared;
use grade::sync::Semaphore;
use grade::{Bus, BusStop, Rider};

pub struct Solution {
    seats: usize,
    stop: Semaphore,
    door: Semaphore,
    seated: Semaphore,
    waiting: Shared<usize>,
}

impl BusStop for Solution {
    fn new(seats: usize) -> Self {
        Self {
            seats,
            stop: Semaphore::new(1),
            door: Semaphore::new(0),
            seated: Semaphore::new(0),
            waiting: Shared::new(0),
        }
    }

    fn rider(&self, rider: &Rider) {
        self.stop.wait();
        self.waiting.set(self.waiting.get() + 1);
        self.stop.signal();
        self.door.wait();
        rider.board();
        self.seated.signal();
    }

    fn bus(&self, bus: &Bus) {
        self.stop.wait();
        let n = self.waiting.get().min(self.seats);
        for _ in 0..n {
            self.door.signal();
        }
        for _ in 0..n {
            self.seated.wait();
        }
        self.waiting.set(0);
        bus.depart();
        self.stop.signal();
    }
}
