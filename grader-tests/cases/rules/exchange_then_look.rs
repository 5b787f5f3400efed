// Right: it ignores the result of the exchange, and looks who the owner is.

use grade::Lock;
use std::sync::atomic::{AtomicUsize, Ordering::*};

pub struct Solution {
    owner: AtomicUsize,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            owner: AtomicUsize::new(0),
        }
    }

    fn enter(&self, me: usize) {
        while self.owner.load(SeqCst) != me + 1 {
            let _ = self.owner.compare_exchange(0, me + 1, SeqCst, SeqCst);
        }
    }

    fn exit(&self, _me: usize) {
        self.owner.store(0, SeqCst);
    }
}
