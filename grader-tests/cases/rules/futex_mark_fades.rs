// Right: the mark counts down, so a lone thread makes at most three needless wakes.

use grade::Lock;
use grade::sync::futex;
use std::sync::atomic::{AtomicU32, Ordering::*};

const HELD: u32 = 1;
const MARK: u32 = 6;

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
        loop {
            let seen = self.word.fetch_or(HELD, SeqCst);
            if seen & HELD == 0 {
                return;
            }
            if self
                .word
                .compare_exchange(seen, HELD | MARK, SeqCst, SeqCst)
                .is_ok()
            {
                futex::wait(&self.word, HELD | MARK);
            }
        }
    }

    fn exit(&self, _me: usize) {
        let fade = |word: u32| Some((word & MARK).saturating_sub(2));
        if self.word.fetch_update(SeqCst, SeqCst, fade).unwrap() & MARK != 0 {
            futex::wake_all(&self.word);
        }
    }
}
