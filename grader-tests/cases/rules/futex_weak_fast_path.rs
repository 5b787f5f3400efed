// Right: only a spurious failure sends a lone thread down the slow path, and only for that round.

use grade::Lock;
use grade::sync::futex;
use std::sync::atomic::{AtomicU32, Ordering::*};

pub struct Solution {
    word: AtomicU32,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            word: AtomicU32::new(0),
        }
    }

    fn enter(&self, _me: usize) {
        if self
            .word
            .compare_exchange_weak(0, 1, Acquire, Relaxed)
            .is_ok()
        {
            return;
        }
        while self.word.swap(2, Acquire) != 0 {
            futex::wait(&self.word, 2);
        }
    }

    fn exit(&self, _me: usize) {
        if self.word.swap(0, Release) == 2 {
            futex::wake_one(&self.word);
        }
    }
}
