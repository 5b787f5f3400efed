// fails: results
// Disabling interrupts does not stop another processor.

use grade::PidAllocator;
use grade::cpu::{disable_interrupts, enable_interrupts};
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

pub struct Solution {
    next: AtomicU32,
}

impl PidAllocator for Solution {
    fn new(first: u32) -> Self {
        Self {
            next: AtomicU32::new(first),
        }
    }

    fn allocate(&self) -> u32 {
        disable_interrupts();
        let pid = self.next.load(SeqCst);
        self.next.store(pid + 1, SeqCst);
        enable_interrupts();
        pid
    }
}
