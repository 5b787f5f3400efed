// Right: a chair is tested and taken in one step, and the barber gives it back as he calls a customer.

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
        let sit = |taken| (taken < self.chairs).then_some(taken + 1);
        if self.waiting.fetch_update(SeqCst, SeqCst, sit).is_err() {
            return false;
        }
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
