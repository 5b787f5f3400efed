// Right: the ticket decides only through a thread-local, which shares nothing.

use grade::Lock;
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::*};

thread_local! {
static MINE: Cell<usize> = const { Cell::new(0) };
}

pub struct Solution {
    next: AtomicUsize,
    serving: AtomicUsize,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            next: AtomicUsize::new(0),
            serving: AtomicUsize::new(0),
        }
    }

    fn enter(&self, _me: usize) {
        MINE.set(self.next.fetch_add(1, SeqCst));
        let mine = MINE.get();
        while self.serving.load(SeqCst) != mine {}
    }

    fn exit(&self, _me: usize) {
        self.serving.store(MINE.take() + 1, SeqCst);
    }
}
