// Wrong: the exit takes 2 to 1 and wakes the sleeper, which makes it 2 and sleeps again, and then the exit stores 0 and wakes nobody.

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
            futex::wake_one(&self.word);
            self.word.store(0, Release);
        }
    }
}
