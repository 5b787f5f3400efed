//! Lamport's bakery, without the flags that say who is still choosing a number.
//!
//! There is nothing to edit here. Play the scheduler with `grade step break-bakery`.

use grade::Lock;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    number: Vec<AtomicUsize>,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            number: (0..threads).map(|_| AtomicUsize::new(0)).collect(),
        }
    }

    fn enter(&self, me: usize) {
        let mine = 1 + self.number.iter().map(|n| n.load(SeqCst)).max().unwrap();
        self.number[me].store(mine, SeqCst);
        for j in 0..self.number.len() {
            if j == me {
                continue;
            }
            loop {
                let theirs = self.number[j].load(SeqCst);
                if !(theirs > 0 && (theirs, j) < (mine, me)) {
                    break;
                }
            }
        }
    }

    fn exit(&self, me: usize) {
        self.number[me].store(0, SeqCst);
    }
}
