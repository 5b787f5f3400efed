// fails: mutual-exclusion
// With equal tickets, neither thread waits.

use grade::Lock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    choosing: Vec<AtomicBool>,
    number: Vec<AtomicUsize>,
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            choosing: (0..threads).map(|_| AtomicBool::new(false)).collect(),
            number: (0..threads).map(|_| AtomicUsize::new(0)).collect(),
        }
    }

    fn enter(&self, me: usize) {
        self.choosing[me].store(true, SeqCst);
        let mine = 1 + self.number.iter().map(|n| n.load(SeqCst)).max().unwrap();
        self.number[me].store(mine, SeqCst);
        self.choosing[me].store(false, SeqCst);
        for j in 0..self.number.len() {
            if j == me {
                continue;
            }
            while self.choosing[j].load(SeqCst) {}
            loop {
                let theirs = self.number[j].load(SeqCst);
                if !(theirs > 0 && theirs < mine) {
                    break;
                }
            }
        }
    }

    fn exit(&self, me: usize) {
        self.number[me].store(0, SeqCst);
    }
}
