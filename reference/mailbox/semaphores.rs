// Semaphores count the places and the messages.

use grade::Mailbox;
use grade::sync::Semaphore;
use std::collections::VecDeque;
use std::sync::Mutex;

pub struct Solution {
    queue: Mutex<VecDeque<u32>>,
    empty: Semaphore,
    full: Semaphore,
}

impl Mailbox for Solution {
    fn new(capacity: usize) -> Self {
        Self {
            queue: Mutex::new(VecDeque::new()),
            empty: Semaphore::new(capacity),
            full: Semaphore::new(0),
        }
    }

    fn send(&self, message: u32) {
        self.empty.wait();
        self.queue.lock().unwrap().push_back(message);
        self.full.signal();
    }

    fn receive(&self) -> u32 {
        self.full.wait();
        let message = self.queue.lock().unwrap().pop_front().unwrap();
        self.empty.signal();
        message
    }
}
