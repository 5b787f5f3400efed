// error: rule
// A fair lock, but every waiter keeps swapping the same word.

use grade::Lock;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::*};

const TAKEN: *mut u8 = std::ptr::dangling_mut();

pub struct Solution {
    held: AtomicPtr<u8>,
    waiting: Vec<AtomicBool>,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            held: AtomicPtr::default(),
            waiting: (0..threads).map(|_| AtomicBool::new(false)).collect(),
        }
    }

    fn enter(&self, me: usize) {
        self.waiting[me].store(true, SeqCst);
        while self.waiting[me].load(SeqCst) && self.held.swap(TAKEN, SeqCst) == TAKEN {}
        self.waiting[me].store(false, SeqCst);
    }

    fn exit(&self, me: usize) {
        let threads = self.waiting.len();
        let mut others = (1..threads).map(|step| (me + step) % threads);
        match others.find(|&other| self.waiting[other].load(SeqCst)) {
            Some(next) => self.waiting[next].store(false, SeqCst),
            None => self.held.store(null_mut(), SeqCst),
        }
    }
}
