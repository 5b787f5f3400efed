// Right: a waiter stays in the queue until it has the lock, and every exit unparks the first in it.

use grade::Lock;
use std::collections::VecDeque;
use std::sync::Mutex;
use std::thread::{self, Thread};

#[derive(Default)]
struct State {
    held: bool,
    queue: VecDeque<(usize, Thread)>,
}

pub struct Solution {
    state: Mutex<State>,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            state: Mutex::new(State::default()),
        }
    }

    fn enter(&self, me: usize) {
        loop {
            let mut s = self.state.lock().unwrap();
            if !s.held {
                s.held = true;
                s.queue.retain(|(id, _)| *id != me);
                return;
            }
            if !s.queue.iter().any(|(id, _)| *id == me) {
                s.queue.push_back((me, thread::current()));
            }
            drop(s);
            thread::park();
        }
    }

    fn exit(&self, _me: usize) {
        let mut s = self.state.lock().unwrap();
        s.held = false;
        if let Some((_, first)) = s.queue.front() {
            first.unpark();
        }
    }
}
