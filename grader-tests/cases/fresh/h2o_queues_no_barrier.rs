// Wrong: four hydrogens and two oxygens are all released before any bonds, and three hydrogens bond first.

use grade::Shared;
use grade::sync::Semaphore;
use grade::{Atom, Water};

pub struct Solution {
    mutex: Semaphore,
    h_queue: Semaphore,
    o_queue: Semaphore,
    h: Shared<usize>,
    o: Shared<usize>,
}

impl Solution {
    fn try_release(&self) {
        if self.h.get() >= 2 && self.o.get() >= 1 {
            self.h.set(self.h.get() - 2);
            self.o.set(self.o.get() - 1);
            self.h_queue.signal();
            self.h_queue.signal();
            self.o_queue.signal();
        }
    }
}

impl Water for Solution {
    fn new() -> Self {
        Self {
            mutex: Semaphore::new(1),
            h_queue: Semaphore::new(0),
            o_queue: Semaphore::new(0),
            h: Shared::new(0),
            o: Shared::new(0),
        }
    }

    fn hydrogen(&self, atom: &Atom) {
        self.mutex.wait();
        self.h.set(self.h.get() + 1);
        self.try_release();
        self.mutex.signal();
        self.h_queue.wait();
        atom.bond();
    }

    fn oxygen(&self, atom: &Atom) {
        self.mutex.wait();
        self.o.set(self.o.get() + 1);
        self.try_release();
        self.mutex.signal();
        self.o_queue.wait();
        atom.bond();
    }
}
