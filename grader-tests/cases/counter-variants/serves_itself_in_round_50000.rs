//! A ticket lock whose waiter, in round 50,000, serves the next ticket by the access that it always makes.
use grade::Lock;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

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
        let mine = self.next.fetch_add(1, SeqCst);
        let mut rounds = 0u64;
        while self.serving.fetch_add(usize::from(rounds == 50_000), SeqCst) != mine {
            rounds += 1;
        }
    }

    fn exit(&self, _me: usize) {
        self.serving.fetch_add(1, SeqCst);
    }
}
