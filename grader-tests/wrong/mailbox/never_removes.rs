// fails: results
// A message is doubled: `receive` leaves it in the queue.

use grade::Mailbox;
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex};

pub struct Solution {
    capacity: usize,
    queue: Mutex<VecDeque<u32>>,
    not_full: Condvar,
    not_empty: Condvar,
}

impl Mailbox for Solution {
    fn new(capacity: usize) -> Self {
        Self {
            capacity,
            queue: Mutex::new(VecDeque::new()),
            not_full: Condvar::new(),
            not_empty: Condvar::new(),
        }
    }

    fn send(&self, message: u32) {
        let mut queue = self.queue.lock().unwrap();
        while queue.len() == self.capacity {
            queue = self.not_full.wait(queue).unwrap();
        }
        queue.push_back(message);
        self.not_empty.notify_one();
    }

    fn receive(&self) -> u32 {
        let mut queue = self.queue.lock().unwrap();
        while queue.is_empty() {
            queue = self.not_empty.wait(queue).unwrap();
        }
        let message = queue[0];
        self.not_full.notify_one();
        message
    }
}
