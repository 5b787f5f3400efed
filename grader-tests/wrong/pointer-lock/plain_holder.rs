// error: data-race
// It counts its entries in an `UnsafeCell` before it has the lock.

use grade::Lock;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::*};

pub struct Solution {
    baton: AtomicPtr<AtomicBool>,
    entries: std::cell::UnsafeCell<u32>,
}

unsafe impl Sync for Solution {}

fn baton() -> *mut AtomicBool {
    Box::into_raw(Box::new(AtomicBool::new(true)))
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            baton: AtomicPtr::new(baton()),
            entries: 0.into(),
        }
    }

    fn enter(&self, _me: usize) {
        unsafe { *self.entries.get() += 1 };
        loop {
            let taken = self.baton.swap(null_mut(), Acquire);
            if !taken.is_null() {
                return drop(unsafe { Box::from_raw(taken) });
            }
        }
    }

    fn exit(&self, _me: usize) {
        self.baton.store(baton(), Release);
    }
}
