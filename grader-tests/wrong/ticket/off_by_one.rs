// fails: progress
// The first ticket is 1, and 0 is being served.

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
        let mine = self.next.fetch_add(1, SeqCst) + 1;
        while self.serving.load(SeqCst) != mine {
            std::hint::spin_loop();
        }
    }

    fn exit(&self, _me: usize) {
        self.serving.fetch_add(1, SeqCst);
    }
}
