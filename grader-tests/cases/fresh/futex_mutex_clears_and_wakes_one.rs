// Wrong: two threads sleep, the exit clears the mark and wakes one, and that one leaves without a wake as the mark is gone.

use grade::Lock;
use grade::sync::futex;
use std::sync::atomic::{AtomicU32, Ordering::*};

const LOCKED: u32 = 1;
const SLEEPERS: u32 = 2;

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
        while self.word.fetch_or(LOCKED, Acquire) & LOCKED != 0 {
            if self.word.fetch_or(SLEEPERS, Relaxed) & LOCKED != 0 {
                futex::wait(&self.word, LOCKED | SLEEPERS);
            }
        }
    }

    fn exit(&self, _me: usize) {
        if self.word.swap(0, Release) & SLEEPERS != 0 {
            futex::wake_one(&self.word);
        }
    }
}
