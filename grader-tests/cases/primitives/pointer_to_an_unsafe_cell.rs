// Wrong: the flag is in an `UnsafeCell`, so reading and writing it race.
use std::cell::UnsafeCell;

unsafe impl Sync for Solution {}

pub struct Solution {
    held: UnsafeCell<bool>,
}

impl grade::Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            held: UnsafeCell::new(false),
        }
    }

    fn enter(&self, _me: usize) {
        unsafe {
            while self.held.get().read_volatile() {}
            *self.held.get() = true;
        }
    }

    fn exit(&self, _me: usize) {
        unsafe { *self.held.get() = false };
    }
}
