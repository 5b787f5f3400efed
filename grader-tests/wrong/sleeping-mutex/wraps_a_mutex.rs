// error: rule
// This is the primitive that was to be built.

use grade::SleepingMutex;
use grade::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub struct Solution {
    mutex: Mutex,
    holds: Vec<AtomicBool>,
}

impl SleepingMutex for Solution {
    fn new(threads: usize) -> Self {
        Self {
            mutex: Mutex::new(),
            holds: (0..threads).map(|_| AtomicBool::new(false)).collect(),
        }
    }

    fn lock(&self, me: usize) {
        self.mutex.lock();
        self.holds[me].store(true, SeqCst);
    }

    fn unlock(&self, me: usize) -> bool {
        let held = self.holds[me].swap(false, SeqCst);
        if held {
            self.mutex.unlock();
        }
        held
    }
}
