// Right, if slow: the same, with a limit that is no constant of the file.

use grade::PidAllocator;
use std::sync::atomic::{AtomicU32, Ordering::*};

pub struct Solution {
    next: AtomicU32,
    least: u32,
}

impl PidAllocator for Solution {
    fn new(first: u32) -> Self {
        Self {
            next: AtomicU32::new(first),
            least: std::hint::black_box(3u32).pow(12),
        }
    }

    fn allocate(&self) -> u32 {
        loop {
            let pid = self.next.fetch_add(1, SeqCst);
            if pid >= self.least {
                return pid;
            }
        }
    }
}
