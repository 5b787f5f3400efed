// Wrong: three hackers and two employees come, the mixed crew clears both counts, and when three more hackers come the four of them wait for ever.

use grade::Shared;
use grade::sync::Semaphore;
use grade::{Boat, Ferry};

pub struct Solution {
    mutex: Semaphore,
    hacker_queue: Semaphore,
    employee_queue: Semaphore,
    aboard: Semaphore,
    hackers: Shared<usize>,
    employees: Shared<usize>,
}

impl Ferry for Solution {
    fn new() -> Self {
        Self {
            mutex: Semaphore::new(1),
            hacker_queue: Semaphore::new(0),
            employee_queue: Semaphore::new(0),
            aboard: Semaphore::new(0),
            hackers: Shared::new(0),
            employees: Shared::new(0),
        }
    }

    fn hacker(&self, boat: &Boat) {
        self.mutex.wait();
        self.hackers.set(self.hackers.get() + 1);
        let mut captain = true;
        if self.hackers.get() == 4 {
            self.hackers.set(0);
            for _ in 0..4 {
                self.hacker_queue.signal();
            }
        } else if self.hackers.get() == 2 && self.employees.get() >= 2 {
            self.hackers.set(0);
            self.employees.set(0);
            for _ in 0..2 {
                self.hacker_queue.signal();
                self.employee_queue.signal();
            }
        } else {
            captain = false;
            self.mutex.signal();
        }
        self.hacker_queue.wait();
        boat.board();
        if captain {
            for _ in 0..3 {
                self.aboard.wait();
            }
            boat.row();
            self.mutex.signal();
        } else {
            self.aboard.signal();
        }
    }

    fn employee(&self, boat: &Boat) {
        self.mutex.wait();
        self.employees.set(self.employees.get() + 1);
        let mut captain = true;
        if self.employees.get() == 4 {
            self.employees.set(0);
            for _ in 0..4 {
                self.employee_queue.signal();
            }
        } else if self.employees.get() == 2 && self.hackers.get() >= 2 {
            self.employees.set(0);
            self.hackers.set(0);
            for _ in 0..2 {
                self.employee_queue.signal();
                self.hacker_queue.signal();
            }
        } else {
            captain = false;
            self.mutex.signal();
        }
        self.employee_queue.wait();
        boat.board();
        if captain {
            for _ in 0..3 {
                self.aboard.wait();
            }
            boat.row();
            self.mutex.signal();
        } else {
            self.aboard.signal();
        }
    }
}
