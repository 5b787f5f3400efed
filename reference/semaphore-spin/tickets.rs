// The first k tickets are admitted, and each signal admits one more.

use grade::CountingSemaphore;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    next: AtomicUsize,
    admitted: AtomicUsize,
}

impl CountingSemaphore for Solution {
    fn new(permits: usize, _threads: usize) -> Self {
        Self {
            next: AtomicUsize::new(0),
            admitted: AtomicUsize::new(permits),
        }
    }

    fn wait(&self, _me: usize) {
        let mine = self.next.fetch_add(1, SeqCst);
        while self.admitted.load(SeqCst) <= mine {}
    }

    fn signal(&self, _me: usize) {
        self.admitted.fetch_add(1, SeqCst);
    }
}
