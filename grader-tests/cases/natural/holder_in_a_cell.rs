// Right: a CLH lock whose holder keeps its node in an `UnsafeCell`.

use grade::Lock;
use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::*};

struct Node {
    locked: AtomicBool,
}

fn node(locked: bool) -> *mut Node {
    Box::into_raw(Box::new(Node {
        locked: AtomicBool::new(locked),
    }))
}

unsafe impl Sync for Solution {}

pub struct Solution {
    tail: AtomicPtr<Node>,
    holder: UnsafeCell<*mut Node>,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            tail: AtomicPtr::new(node(false)),
            holder: UnsafeCell::new(std::ptr::null_mut()),
        }
    }

    fn enter(&self, _me: usize) {
        let mine = node(true);
        let ahead = self.tail.swap(mine, AcqRel);
        unsafe {
            while (*ahead).locked.load(Acquire) {}
            drop(Box::from_raw(ahead));
            *self.holder.get() = mine;
        }
    }

    fn exit(&self, _me: usize) {
        unsafe { (**self.holder.get()).locked.store(false, Release) };
    }
}
