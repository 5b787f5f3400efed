// Right: a mutex with three values, on the crate `atomic_wait`.

use atomic_wait::{wait, wake_one};
use grade::Lock;
use std::sync::atomic::{AtomicU32, Ordering::*};

pub struct Solution {
    state: AtomicU32,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            state: AtomicU32::new(0),
        }
    }

    fn enter(&self, _me: usize) {
        if self.state.compare_exchange(0, 1, Acquire, Relaxed).is_err() {
            while self.state.swap(2, Acquire) != 0 {
                wait(&self.state, 2);
            }
        }
    }

    fn exit(&self, _me: usize) {
        if self.state.swap(0, Release) == 2 {
            wake_one(&self.state);
        }
    }
}
