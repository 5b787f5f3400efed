// Right: a thread raises its own flag only when it has a predecessor, but before it links, and exit waits for a late link.

use grade::Lock;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::*};

#[derive(Default)]
struct Node {
    locked: AtomicBool,
    next: AtomicPtr<Node>,
}

pub struct Solution {
    tail: AtomicPtr<Node>,
    nodes: Vec<Node>,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            tail: AtomicPtr::new(null_mut()),
            nodes: (0..threads).map(|_| Node::default()).collect(),
        }
    }

    fn enter(&self, me: usize) {
        let node = &self.nodes[me];
        let ptr = node as *const Node as *mut Node;
        node.next.store(null_mut(), SeqCst);
        let prev = self.tail.swap(ptr, SeqCst);
        if !prev.is_null() {
            node.locked.store(true, SeqCst);
            unsafe { (*prev).next.store(ptr, SeqCst) };
            while node.locked.load(SeqCst) {
                std::hint::spin_loop();
            }
        }
    }

    fn exit(&self, me: usize) {
        let node = &self.nodes[me];
        let ptr = node as *const Node as *mut Node;
        let mut next = node.next.load(SeqCst);
        if next.is_null()
            && self
                .tail
                .compare_exchange(ptr, null_mut(), SeqCst, SeqCst)
                .is_ok()
        {
            return;
        }
        while next.is_null() {
            next = node.next.load(SeqCst);
        }
        unsafe { (*next).locked.store(false, SeqCst) };
    }
}
