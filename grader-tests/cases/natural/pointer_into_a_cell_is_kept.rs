// Refused: the pointer is taken before the lock, which is no access yet.

use grade::Lock;
use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

unsafe impl Sync for Solution {}

pub struct Solution {
    held: AtomicBool,
    was_used: UnsafeCell<bool>,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            held: AtomicBool::new(false),
            was_used: UnsafeCell::new(false),
        }
    }

    fn enter(&self, _me: usize) {
        let was_used = self.was_used.get();
        while self.held.swap(true, SeqCst) {}
        unsafe { *was_used = true };
    }

    fn exit(&self, _me: usize) {
        self.held.store(false, SeqCst);
    }
}
