// error: rule
// This is the CLH lock.

use grade::Lock;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::SeqCst};

struct Node {
    busy: AtomicBool,
}

pub struct Solution {
    tail: AtomicPtr<Node>,
    holder: AtomicPtr<Node>,
}

fn node(busy: bool) -> *mut Node {
    let busy = AtomicBool::new(busy);
    Box::into_raw(Box::new(Node { busy }))
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            tail: AtomicPtr::new(node(false)),
            holder: AtomicPtr::default(),
        }
    }

    fn enter(&self, _me: usize) {
        let mine = node(true);
        let ahead = self.tail.swap(mine, SeqCst);
        while unsafe { (*ahead).busy.load(SeqCst) } {}
        drop(unsafe { Box::from_raw(ahead) });
        self.holder.store(mine, SeqCst);
    }

    fn exit(&self, _me: usize) {
        let mine = self.holder.load(SeqCst);
        unsafe { (*mine).busy.store(false, SeqCst) };
    }
}
