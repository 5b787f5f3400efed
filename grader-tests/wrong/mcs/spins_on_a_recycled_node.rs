// error: rule
// This is the CLH lock, on nodes that pass from thread to thread.

use grade::Lock;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::SeqCst};

type Link = AtomicPtr<AtomicBool>;

pub struct Solution {
    tail: Link,
    mine: Vec<Link>,
    ahead: Vec<Link>,
}

fn link() -> Link {
    AtomicPtr::new(Box::into_raw(Box::default()))
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            tail: link(),
            mine: (0..threads).map(|_| link()).collect(),
            ahead: (0..threads).map(|_| Link::default()).collect(),
        }
    }

    fn enter(&self, me: usize) {
        let mine = self.mine[me].load(SeqCst);
        unsafe { &*mine }.store(true, SeqCst);
        let ahead = self.tail.swap(mine, SeqCst);
        self.ahead[me].store(ahead, SeqCst);
        while unsafe { &*ahead }.load(SeqCst) {}
    }

    fn exit(&self, me: usize) {
        let mine = self.mine[me].swap(self.ahead[me].load(SeqCst), SeqCst);
        unsafe { &*mine }.store(false, SeqCst);
    }
}
