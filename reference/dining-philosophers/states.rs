// Dijkstra's solution: a state for each philosopher, and a semaphore on which each waits.

use grade::Philosophers;
use grade::sync::Semaphore;
use std::sync::Mutex;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Thinking,
    Hungry,
    Eating,
}

pub struct Solution {
    state: Mutex<Vec<State>>,
    may_eat: Vec<Semaphore>,
}

impl Solution {
    fn test(&self, state: &mut [State], who: usize) {
        let seats = state.len();
        let (left, right) = (state[(who + seats - 1) % seats], state[(who + 1) % seats]);
        if state[who] == State::Hungry && left != State::Eating && right != State::Eating {
            state[who] = State::Eating;
            self.may_eat[who].signal();
        }
    }
}

impl Philosophers for Solution {
    fn new(seats: usize) -> Self {
        Self {
            state: Mutex::new(vec![State::Thinking; seats]),
            may_eat: (0..seats).map(|_| Semaphore::new(0)).collect(),
        }
    }

    fn pick_up(&self, me: usize) {
        let mut state = self.state.lock().unwrap();
        state[me] = State::Hungry;
        self.test(&mut state, me);
        drop(state);
        self.may_eat[me].wait();
    }

    fn put_down(&self, me: usize) {
        let mut state = self.state.lock().unwrap();
        let seats = state.len();
        state[me] = State::Thinking;
        self.test(&mut state, (me + seats - 1) % seats);
        self.test(&mut state, (me + 1) % seats);
    }
}
