// Right: a waiter counts its looks, and finds its node again for each.

use grade::Lock;
use std::ptr::{from_ref, null_mut};
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::*};
use std::thread;

#[derive(Default)]
struct Node {
    may_go: AtomicBool,
    next: AtomicPtr<Node>,
}

pub struct Solution {
    tail: AtomicPtr<Node>,
    nodes: Vec<AtomicPtr<Node>>,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            tail: AtomicPtr::default(),
            nodes: (0..threads).map(|_| AtomicPtr::default()).collect(),
        }
    }

    fn enter(&self, me: usize) {
        let address = Box::into_raw(Box::new(Node::default()));
        self.nodes[me].store(address, SeqCst);
        if let Some(ahead) = unsafe { self.tail.swap(address, SeqCst).as_ref() } {
            ahead.next.store(address, SeqCst);
            let mut looks = 0u64;
            while !unsafe { &*self.nodes[me].load(SeqCst) }.may_go.load(SeqCst) {
                looks += 1;
                if looks > 10 {
                    thread::yield_now();
                }
            }
        }
    }

    fn exit(&self, me: usize) {
        let address = self.nodes[me].swap(null_mut(), SeqCst);
        let mine = unsafe { &*address };
        if self
            .tail
            .compare_exchange(from_ref(mine).cast_mut(), null_mut(), SeqCst, SeqCst)
            .is_err()
        {
            while mine.next.load(SeqCst).is_null() {}
            let next = unsafe { &*mine.next.swap(null_mut(), SeqCst) };
            next.may_go.store(true, SeqCst);
        }
        drop(unsafe { Box::from_raw(address) });
    }
}
