// Right: every put and take notifies the other side if any of it is waiting.

use grade::BoundedBuffer;
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    items: VecDeque<u32>,
    producers: usize,
    consumers: usize,
}

pub struct Solution {
    capacity: usize,
    state: Mutex<State>,
    not_full: Condvar,
    not_empty: Condvar,
}

impl BoundedBuffer for Solution {
    fn new(capacity: usize) -> Self {
        Self {
            capacity,
            state: Mutex::new(State::default()),
            not_full: Condvar::new(),
            not_empty: Condvar::new(),
        }
    }

    fn put(&self, item: u32) {
        let mut s = self.state.lock().unwrap();
        s.producers += 1;
        while s.items.len() == self.capacity {
            s = self.not_full.wait(s).unwrap();
        }
        s.producers -= 1;
        s.items.push_back(item);
        if s.consumers > 0 {
            self.not_empty.notify_one();
        }
    }

    fn take(&self) -> u32 {
        let mut s = self.state.lock().unwrap();
        s.consumers += 1;
        while s.items.is_empty() {
            s = self.not_empty.wait(s).unwrap();
        }
        s.consumers -= 1;
        let item = s.items.pop_front().unwrap();
        if s.producers > 0 {
            self.not_full.notify_one();
        }
        item
    }
}
