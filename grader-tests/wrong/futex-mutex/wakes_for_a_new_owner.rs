// error: rule
// A change of owner is taken for contention.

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
        loop {
            let seen = self.word.fetch_or(HELD, SeqCst);
            if seen & HELD == 0 {
                return;
            }
            if self
                .word
                .compare_exchange(seen, seen | WANTED, SeqCst, SeqCst)
                .is_ok()
            {
                futex::wait(&self.word, seen | WANTED);
            }
        }
    }

    fn exit(&self, me: usize) {
        let mine = (me as u32 + 1) << 2;
        let last = self.word.swap(mine, SeqCst) & !HELD;
        if last != 0 && last != mine {
            futex::wake_all(&self.word);
        }
    }
}
