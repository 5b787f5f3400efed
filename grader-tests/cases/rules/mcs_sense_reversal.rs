// Right: a waiter never writes its flag. It waits for the thread ahead to flip it.

use grade::Lock;
use std::ptr::{from_ref, null_mut};
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::*};

#[derive(Default)]
struct Node {
    sense: AtomicBool,
    next: AtomicPtr<Node>,
}

pub struct Solution {
    tail: AtomicPtr<Node>,
    nodes: Vec<Box<Node>>,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            tail: AtomicPtr::default(),
            nodes: (0..threads).map(|_| Box::default()).collect(),
        }
    }

    fn enter(&self, me: usize) {
        let mine: &Node = &self.nodes[me];
        let before = mine.sense.load(SeqCst);
        let address = from_ref(mine).cast_mut();
        if let Some(ahead) = unsafe { self.tail.swap(address, SeqCst).as_ref() } {
            ahead.next.store(address, SeqCst);
            while mine.sense.load(SeqCst) == before {}
        }
    }

    fn exit(&self, me: usize) {
        let mine: &Node = &self.nodes[me];
        if self
            .tail
            .compare_exchange(from_ref(mine).cast_mut(), null_mut(), SeqCst, SeqCst)
            .is_err()
        {
            while mine.next.load(SeqCst).is_null() {}
            let next = unsafe { &*mine.next.swap(null_mut(), SeqCst) };
            next.sense.store(!next.sense.load(SeqCst), SeqCst);
        }
    }
}
