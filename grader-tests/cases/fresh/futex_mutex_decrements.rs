// Right: a waiter sleeps only on 2 and takes the lock as 2, and an exit that finds 2 frees the word and then wakes.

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
        let Err(mut seen) = self.word.compare_exchange(0, 1, Acquire, Relaxed) else {
            return;
        };
        loop {
            if seen == 2 || self.word.compare_exchange(1, 2, Relaxed, Relaxed) != Err(0) {
                futex::wait(&self.word, 2);
            }
            match self.word.compare_exchange(0, 2, Acquire, Relaxed) {
                Ok(_) => return,
                Err(now) => seen = now,
            }
        }
    }

    fn exit(&self, _me: usize) {
        if self.word.fetch_sub(1, Release) != 1 {
            self.word.store(0, Release);
            futex::wake_one(&self.word);
        }
    }
}
