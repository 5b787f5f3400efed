// Right: a waiter takes the node ahead with `swap`, which leaves it ready for its next use.

use grade::Lock;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::*};

fn link(busy: bool) -> AtomicPtr<AtomicBool> {
    AtomicPtr::new(Box::into_raw(Box::new(AtomicBool::new(busy))))
}

pub struct Solution {
    tail: AtomicPtr<AtomicBool>,
    mine: Vec<AtomicPtr<AtomicBool>>,
    holder: AtomicPtr<AtomicBool>,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            tail: link(false),
            mine: (0..threads).map(|_| link(true)).collect(),
            holder: AtomicPtr::default(),
        }
    }

    fn enter(&self, me: usize) {
        let mine = self.mine[me].load(SeqCst);
        let ahead = self.tail.swap(mine, SeqCst);
        while unsafe { &*ahead }.swap(true, SeqCst) {}
        self.mine[me].store(ahead, SeqCst);
        self.holder.store(mine, SeqCst);
    }

    fn exit(&self, _me: usize) {
        unsafe { &*self.holder.load(SeqCst) }.store(false, SeqCst);
    }
}
