// Wrong: once `waits` is false, the successor may free the node that holds its handle.

use grade::Lock;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::SeqCst};
use std::thread::{self, Thread};

struct Node {
    thread: Thread,
    waits: AtomicBool,
    next: AtomicPtr<Node>,
}

pub struct Solution {
    tail: AtomicPtr<Node>,
    holder: AtomicPtr<Node>,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            tail: AtomicPtr::default(),
            holder: AtomicPtr::default(),
        }
    }

    fn enter(&self, _me: usize) {
        let node = Box::into_raw(Box::new(Node {
            thread: thread::current(),
            waits: AtomicBool::new(true),
            next: AtomicPtr::default(),
        }));
        let ahead = self.tail.swap(node, SeqCst);
        if !ahead.is_null() {
            unsafe {
                (*ahead).next.store(node, SeqCst);
                while (*node).waits.load(SeqCst) {
                    thread::park();
                }
            }
        }
        self.holder.store(node, SeqCst);
    }

    fn exit(&self, _me: usize) {
        let node = self.holder.load(SeqCst);
        unsafe {
            if self
                .tail
                .compare_exchange(node, null_mut(), SeqCst, SeqCst)
                .is_err()
            {
                while (*node).next.load(SeqCst).is_null() {}
                let next = (*node).next.load(SeqCst);
                (*next).waits.store(false, SeqCst);
                (*next).thread.unpark();
            }
            drop(Box::from_raw(node));
        }
    }
}
