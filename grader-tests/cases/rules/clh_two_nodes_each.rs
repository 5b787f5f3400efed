// Right: each thread uses its two nodes in turn, and remembers which in a thread-local.

use grade::Lock;
use std::cell::Cell;
use std::ptr::from_ref;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::*};

thread_local! {
static SIDE: Cell<usize> = const { Cell::new(0) };
}

pub struct Solution {
    tail: AtomicPtr<AtomicBool>,
    nodes: Vec<[AtomicBool; 2]>,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            tail: AtomicPtr::default(),
            nodes: (0..threads).map(|_| Default::default()).collect(),
        }
    }

    fn enter(&self, me: usize) {
        let mine = &self.nodes[me][SIDE.get()];
        mine.store(true, SeqCst);
        if let Some(ahead) = unsafe { self.tail.swap(from_ref(mine).cast_mut(), SeqCst).as_ref() } {
            while ahead.load(SeqCst) {}
        }
    }

    fn exit(&self, me: usize) {
        let side = SIDE.replace(1 - SIDE.get());
        self.nodes[me][side].store(false, SeqCst);
    }
}
