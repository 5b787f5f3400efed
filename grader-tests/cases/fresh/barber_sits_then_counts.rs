// Wrong: with one chair free, two customers both see it before either counts itself, and both wait.

use grade::BarberShop;
use grade::sync::Semaphore;
use std::sync::atomic::{AtomicUsize, Ordering::*};

pub struct Solution {
    chairs: usize,
    customers: Semaphore,
    called: Semaphore,
    waiting: AtomicUsize,
}

impl BarberShop for Solution {
    fn new(chairs: usize) -> Self {
        Self {
            chairs,
            customers: Semaphore::new(0),
            called: Semaphore::new(0),
            waiting: AtomicUsize::new(0),
        }
    }

    fn visit(&self) -> bool {
        if self.waiting.load(SeqCst) >= self.chairs {
            return false;
        }
        self.waiting.fetch_add(1, SeqCst);
        self.customers.signal();
        self.called.wait();
        true
    }

    fn next_customer(&self) {
        self.customers.wait();
        self.waiting.fetch_sub(1, SeqCst);
        self.called.signal();
    }
}
