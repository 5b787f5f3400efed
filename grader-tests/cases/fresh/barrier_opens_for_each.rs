// Right: the last to arrive signals once for every thread.

use grade::Barrier;
use grade::sync::Semaphore;
use std::sync::atomic::{AtomicUsize, Ordering::*};

pub struct Solution {
    threads: usize,
    gate: Semaphore,
    arrived: AtomicUsize,
}

impl Barrier for Solution {
    fn new(threads: usize) -> Self {
        Self {
            threads,
            gate: Semaphore::new(0),
            arrived: AtomicUsize::new(0),
        }
    }

    fn wait(&self, _me: usize) {
        if self.arrived.fetch_add(1, SeqCst) + 1 == self.threads {
            for _ in 0..self.threads {
                self.gate.signal();
            }
        }
        self.gate.wait();
    }
}
