// Wrong: a bakery lock, whose swap decides only whether a fence is run.

use grade::Lock;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering::*, fence};

pub struct Solution {
    tail: AtomicPtr<u8>,
    choosing: Vec<AtomicBool>,
    number: Vec<AtomicUsize>,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            tail: AtomicPtr::default(),
            choosing: (0..threads).map(|_| AtomicBool::new(false)).collect(),
            number: (0..threads).map(|_| AtomicUsize::new(0)).collect(),
        }
    }

    fn enter(&self, me: usize) {
        if self.tail.swap(std::ptr::dangling_mut(), SeqCst).is_null() {
            fence(SeqCst);
        }
        self.choosing[me].store(true, SeqCst);
        let mine = 1 + self.number.iter().map(|it| it.load(SeqCst)).max().unwrap();
        self.number[me].store(mine, SeqCst);
        self.choosing[me].store(false, SeqCst);
        for other in 0..self.number.len() {
            while self.choosing[other].load(SeqCst) {}
            loop {
                let theirs = self.number[other].load(SeqCst);
                if theirs == 0 || (theirs, other) >= (mine, me) {
                    break;
                }
            }
        }
    }

    fn exit(&self, me: usize) {
        self.number[me].store(0, SeqCst);
    }
}
