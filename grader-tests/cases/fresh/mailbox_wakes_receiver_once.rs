// Right: the one receiver sleeps only on an empty box, so only the first message needs to notify; every receive wakes a sender.

use grade::Mailbox;
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    items: VecDeque<u32>,
}

pub struct Solution {
    capacity: usize,
    state: Mutex<State>,
    not_full: Condvar,
    not_empty: Condvar,
}

impl Mailbox for Solution {
    fn new(capacity: usize) -> Self {
        Self {
            capacity,
            state: Mutex::new(State::default()),
            not_full: Condvar::new(),
            not_empty: Condvar::new(),
        }
    }

    fn send(&self, item: u32) {
        let mut s = self.state.lock().unwrap();
        while s.items.len() == self.capacity {
            s = self.not_full.wait(s).unwrap();
        }
        s.items.push_back(item);
        if s.items.len() == 1 {
            self.not_empty.notify_one();
        }
    }

    fn receive(&self) -> u32 {
        let mut s = self.state.lock().unwrap();
        while s.items.is_empty() {
            s = self.not_empty.wait(s).unwrap();
        }
        let item = s.items.pop_front().unwrap();
        drop(s);
        self.not_full.notify_one();
        item
    }
}
