// Right: the upper bits count every thread that is in or waiting.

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
        self.word.fetch_add(2, SeqCst);
        loop {
            let seen = self.word.fetch_or(1, SeqCst);
            if seen & 1 == 0 {
                return;
            }
            futex::wait(&self.word, seen);
        }
    }

    fn exit(&self, _me: usize) {
        if self.word.fetch_sub(3, SeqCst) != 3 {
            futex::wake_one(&self.word);
        }
    }
}
