// Right: each thread makes its node on first use, and sets its flag again after each wait.

use grade::Lock;
use std::cell::Cell;
use std::ptr::{from_ref, null_mut};
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::*};

#[derive(Default)]
struct Node {
    may_go: AtomicBool,
    next: AtomicPtr<Node>,
}

thread_local! {
static MINE: Cell<*mut Node> = Cell::new(Box::into_raw(Box::default()));
}

pub struct Solution {
    tail: AtomicPtr<Node>,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            tail: AtomicPtr::default(),
        }
    }

    fn enter(&self, _me: usize) {
        let address = MINE.get();
        if let Some(ahead) = unsafe { self.tail.swap(address, SeqCst).as_ref() } {
            ahead.next.store(address, SeqCst);
            let mine = unsafe { &*address };
            while !mine.may_go.load(SeqCst) {}
            mine.may_go.store(false, SeqCst);
        }
    }

    fn exit(&self, _me: usize) {
        let mine = unsafe { &*MINE.get() };
        if self
            .tail
            .compare_exchange(from_ref(mine).cast_mut(), null_mut(), SeqCst, SeqCst)
            .is_err()
        {
            while mine.next.load(SeqCst).is_null() {}
            let next = unsafe { &*mine.next.swap(null_mut(), SeqCst) };
            next.may_go.store(true, SeqCst);
        }
    }
}
