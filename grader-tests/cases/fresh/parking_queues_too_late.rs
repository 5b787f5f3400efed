// Wrong: B finds the lock held, A leaves and finds the queue empty, and B then queues and parks for ever.

use grade::Lock;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::*};
use std::thread::{self, Thread};

pub struct Solution {
    held: AtomicBool,
    sleepers: Mutex<Vec<Option<Thread>>>,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            held: AtomicBool::new(false),
            sleepers: Mutex::new(vec![None; threads]),
        }
    }

    fn enter(&self, me: usize) {
        while self.held.swap(true, Acquire) {
            self.sleepers.lock().unwrap()[me] = Some(thread::current());
            thread::park();
        }
    }

    fn exit(&self, _me: usize) {
        self.held.store(false, Release);
        for slot in self.sleepers.lock().unwrap().iter_mut() {
            if let Some(sleeper) = slot.take() {
                sleeper.unpark();
            }
        }
    }
}
