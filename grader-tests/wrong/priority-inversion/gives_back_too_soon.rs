// fails: progress
// Medium can take over before high has been woken.

use grade::Lock;
use grade::cpu::{priority, set_priority};
use grade::sync::{Guard, block_and_release, wakeup};
use std::collections::VecDeque;

#[derive(Default)]
struct State {
    owner: Option<usize>,
    queue: VecDeque<usize>,
    /// The priority that the owner had before it was lent one.
    own_priority: Option<u8>,
}

pub struct Solution {
    state: Guard<State>,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            state: Guard::new(State::default()),
        }
    }

    fn enter(&self, me: usize) {
        let mut state = self.state.lock();
        let Some(owner) = state.owner else {
            state.owner = Some(me);
            return;
        };
        let (mine, theirs) = (priority(me), priority(owner));
        if mine > theirs {
            state.own_priority.get_or_insert(theirs);
            set_priority(owner, mine);
        }
        state.queue.push_back(me);
        block_and_release(state);
    }

    fn exit(&self, me: usize) {
        let mut state = self.state.lock();
        state.owner = state.queue.pop_front();
        let (next, own) = (state.owner, state.own_priority.take());
        drop(state);
        if let Some(own) = own {
            set_priority(me, own);
        }
        if let Some(next) = next {
            wakeup(next);
        }
    }
}
