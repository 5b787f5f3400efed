// Wrong: four elves come before Santa wakes, he sets the count to 0, and when two more come, three elves wait and nobody wakes him.

use grade::Shared;
use grade::sync::Semaphore;
use grade::{Elf, NorthPole, Reindeer, Santa};

pub struct Solution {
    reindeer: usize,
    mutex: Semaphore,
    wake: Semaphore,
    stable: Semaphore,
    harness: Semaphore,
    study: Semaphore,
    done: Semaphore,
    deer: Shared<usize>,
    elves: Shared<usize>,
}

impl NorthPole for Solution {
    fn new(reindeer: usize) -> Self {
        Self {
            reindeer,
            mutex: Semaphore::new(1),
            wake: Semaphore::new(0),
            stable: Semaphore::new(reindeer),
            harness: Semaphore::new(0),
            study: Semaphore::new(0),
            done: Semaphore::new(0),
            deer: Shared::new(0),
            elves: Shared::new(0),
        }
    }

    fn santa(&self, santa: &Santa) {
        self.wake.wait();
        self.mutex.wait();
        if self.deer.get() == self.reindeer {
            self.deer.set(0);
            santa.prepare_sleigh();
            self.mutex.signal();
            for _ in 0..self.reindeer {
                self.harness.signal();
            }
            for _ in 0..self.reindeer {
                self.done.wait();
            }
            for _ in 0..self.reindeer {
                self.stable.signal();
            }
        } else {
            self.elves.set(0);
            santa.help_elves();
            self.mutex.signal();
            for _ in 0..3 {
                self.study.signal();
            }
            for _ in 0..3 {
                self.done.wait();
            }
        }
    }

    fn reindeer(&self, reindeer: &Reindeer) {
        self.stable.wait();
        self.mutex.wait();
        self.deer.set(self.deer.get() + 1);
        if self.deer.get() == self.reindeer {
            self.wake.signal();
        }
        self.mutex.signal();
        self.harness.wait();
        reindeer.get_hitched();
        self.done.signal();
    }

    fn elf(&self, elf: &Elf) {
        self.mutex.wait();
        self.elves.set(self.elves.get() + 1);
        if self.elves.get() == 3 {
            self.wake.signal();
        }
        self.mutex.signal();
        self.study.wait();
        elf.get_help();
        self.done.signal();
    }
}
