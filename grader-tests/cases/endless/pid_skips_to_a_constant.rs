// Right, if slow: it throws ids away until they are large.

use grade::PidAllocator;
use std::sync::atomic::{AtomicU32, Ordering::*};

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
        loop {
            let pid = self.next.fetch_add(1, SeqCst);
            if pid >= 50_000_000 {
                return pid;
            }
        }
    }
}
