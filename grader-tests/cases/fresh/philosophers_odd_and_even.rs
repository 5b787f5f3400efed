// Right: odd seats take the right fork first and even seats the left, so there is no circle.

use grade::Philosophers;
use grade::sync::Semaphore;

pub struct Solution {
    seats: usize,
    forks: Vec<Semaphore>,
}

impl Philosophers for Solution {
    fn new(seats: usize) -> Self {
        Self {
            seats,
            forks: (0..seats).map(|_| Semaphore::new(1)).collect(),
        }
    }

    fn pick_up(&self, me: usize) {
        let (left, right) = (me, (me + 1) % self.seats);
        if me % 2 == 0 {
            self.forks[left].wait();
            self.forks[right].wait();
        } else {
            self.forks[right].wait();
            self.forks[left].wait();
        }
    }

    fn put_down(&self, me: usize) {
        let right = (me + 1) % self.seats;
        self.forks[me].signal();
        self.forks[right].signal();
    }
}
