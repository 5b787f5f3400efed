// Right: a swap of the thread's number, which is tried only when the lock looks free.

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
        while self.owner.load(SeqCst) != 0 || self.owner.swap(me + 1, SeqCst) != 0 {}
    }

    fn exit(&self, _me: usize) {
        self.owner.swap(0, SeqCst);
    }
}
