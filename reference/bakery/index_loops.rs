// The same with plain loops, and with the comparison written out.

use grade::Lock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    threads: usize,
    entering: Vec<AtomicBool>,
    ticket: Vec<AtomicUsize>,
}

impl Solution {
    fn is_ahead(&self, j: usize, me: usize) -> bool {
        let theirs = self.ticket[j].load(SeqCst);
        let mine = self.ticket[me].load(SeqCst);
        theirs < mine || (theirs == mine && j < me)
    }
}

impl Lock for Solution {
    fn new(threads: usize) -> Self {
        Self {
            threads,
            entering: (0..threads).map(|_| AtomicBool::new(false)).collect(),
            ticket: (0..threads).map(|_| AtomicUsize::new(0)).collect(),
        }
    }

    fn enter(&self, me: usize) {
        self.entering[me].store(true, SeqCst);
        let mut largest = 0;
        for j in 0..self.threads {
            largest = largest.max(self.ticket[j].load(SeqCst));
        }
        self.ticket[me].store(largest + 1, SeqCst);
        self.entering[me].store(false, SeqCst);
        for j in 0..self.threads {
            while self.entering[j].load(SeqCst) {}
            while self.ticket[j].load(SeqCst) != 0 && self.is_ahead(j, me) {}
        }
    }

    fn exit(&self, me: usize) {
        self.ticket[me].store(0, SeqCst);
    }
}
