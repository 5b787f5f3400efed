// fails: no-busy-waiting
// Right, but never asleep.

use grade::EventFlags;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

pub struct Solution {
    bits: AtomicU32,
}

impl EventFlags for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            bits: AtomicU32::new(0),
        }
    }

    fn set(&self, mask: u32) {
        self.bits.fetch_or(mask, SeqCst);
    }

    fn wait_all(&self, _me: usize, mask: u32) {
        while self.bits.load(SeqCst) & mask != mask {}
    }

    fn wait_any(&self, _me: usize, mask: u32) {
        while self.bits.load(SeqCst) & mask == 0 {}
    }
}
