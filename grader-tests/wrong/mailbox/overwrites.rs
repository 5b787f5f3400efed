// fails: results
// A message is lost: `send` does not wait for the one slot to be empty.

use grade::Mailbox;
use std::sync::{Condvar, Mutex};

pub struct Solution {
    slot: Mutex<Option<u32>>,
    arrived: Condvar,
}

impl Mailbox for Solution {
    fn new(_capacity: usize) -> Self {
        Self {
            slot: Mutex::new(None),
            arrived: Condvar::new(),
        }
    }

    fn send(&self, message: u32) {
        *self.slot.lock().unwrap() = Some(message);
        self.arrived.notify_one();
    }

    fn receive(&self) -> u32 {
        let mut slot = self.slot.lock().unwrap();
        loop {
            if let Some(message) = slot.take() {
                return message;
            }
            slot = self.arrived.wait(slot).unwrap();
        }
    }
}
