// The weak exchange, on a cell that names the holder.

use grade::Lock;
use std::sync::atomic::{
    AtomicUsize,
    Ordering::{Acquire, Relaxed, Release},
};

pub struct Solution {
    holder: AtomicUsize,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            holder: AtomicUsize::new(0),
        }
    }

    fn enter(&self, me: usize) {
        while self
            .holder
            .compare_exchange_weak(0, me + 1, Acquire, Relaxed)
            .is_err()
        {
            std::hint::spin_loop();
        }
    }

    fn exit(&self, _me: usize) {
        self.holder.store(0, Release);
    }
}
