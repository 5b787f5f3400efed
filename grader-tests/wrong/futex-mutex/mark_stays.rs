// error: rule
// Nothing clears the mark, so after one conflict every exit calls the futex.

use grade::Lock;
use grade::sync::futex;
use std::sync::atomic::{AtomicU32, Ordering::*};

const HELD: u32 = 1;
const WANTED: u32 = 2;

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
        while self.word.fetch_or(HELD, SeqCst) & HELD != 0 {
            self.word.fetch_or(WANTED, SeqCst);
            futex::wait(&self.word, HELD | WANTED);
        }
    }

    fn exit(&self, _me: usize) {
        if self.word.fetch_and(!HELD, SeqCst) & WANTED != 0 {
            futex::wake_one(&self.word);
        }
    }
}
