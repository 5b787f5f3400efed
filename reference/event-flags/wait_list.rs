// As in a kernel: `set` goes through the waiters and wakes those that are satisfied.

use grade::EventFlags;
use grade::sync::{Guard, block_and_release, wakeup};

struct Waiter {
    thread: usize,
    mask: u32,
    all: bool,
}

impl Waiter {
    fn is_satisfied(&self, bits: u32) -> bool {
        if self.all {
            bits & self.mask == self.mask
        } else {
            bits & self.mask != 0
        }
    }
}

#[derive(Default)]
struct State {
    bits: u32,
    waiters: Vec<Waiter>,
}

pub struct Solution {
    state: Guard<State>,
}

impl Solution {
    fn wait(&self, waiter: Waiter) {
        let mut state = self.state.lock();
        if !waiter.is_satisfied(state.bits) {
            state.waiters.push(waiter);
            block_and_release(state);
        }
    }
}

impl EventFlags for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            state: Guard::new(State::default()),
        }
    }

    fn set(&self, mask: u32) {
        let mut state = self.state.lock();
        state.bits |= mask;
        let bits = state.bits;
        for waiter in std::mem::take(&mut state.waiters) {
            if waiter.is_satisfied(bits) {
                wakeup(waiter.thread);
            } else {
                state.waiters.push(waiter);
            }
        }
    }

    fn wait_all(&self, me: usize, mask: u32) {
        self.wait(Waiter {
            thread: me,
            mask,
            all: true,
        });
    }

    fn wait_any(&self, me: usize, mask: u32) {
        self.wait(Waiter {
            thread: me,
            mask,
            all: false,
        });
    }
}
