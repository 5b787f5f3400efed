// A mailbox. The task and its rules are in README.md.

use grade::Mailbox;
#[allow(unused_imports)]
use std::collections::VecDeque;
#[allow(unused_imports)]
use std::sync::{Condvar, Mutex};

pub struct Solution {
    // Your shared variables go here.
}

impl Mailbox for Solution {
    fn new(_capacity: usize) -> Self {
        Self {}
    }

    fn send(&self, message: u32) {
        todo!("send {message}")
    }

    fn receive(&self) -> u32 {
        todo!("receive the oldest message")
    }
}
