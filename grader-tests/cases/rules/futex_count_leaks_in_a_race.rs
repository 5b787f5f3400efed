// Wrong: a waiter that gets the lock at its second look leaves itself counted.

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
        while self.word.fetch_or(1, SeqCst) & 1 != 0 {
            self.word.fetch_add(2, SeqCst);
            let seen = self.word.fetch_or(1, SeqCst);
            if seen & 1 == 0 {
                return;
            }
            futex::wait(&self.word, seen);
            self.word.fetch_sub(2, SeqCst);
        }
    }

    fn exit(&self, _me: usize) {
        if self.word.fetch_sub(1, SeqCst) != 1 {
            futex::wake_one(&self.word);
        }
    }
}
