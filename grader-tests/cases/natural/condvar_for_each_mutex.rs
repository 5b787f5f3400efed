// Right: each count has a mutex and a `Condvar` of its own.

use grade::DanceFloor;
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct Side {
    count: Mutex<usize>,
    arrived: Condvar,
}

#[derive(Default)]
pub struct Solution {
    leaders: Side,
    followers: Side,
}

fn pair(own: &Side, other: &Side) {
    *own.count.lock().unwrap() += 1;
    own.arrived.notify_all();
    let partners = other.count.lock().unwrap();
    *other.arrived.wait_while(partners, |it| *it == 0).unwrap() -= 1;
}

impl DanceFloor for Solution {
    fn new() -> Self {
        Self::default()
    }

    fn lead(&self) {
        pair(&self.leaders, &self.followers);
    }

    fn follow(&self) {
        pair(&self.followers, &self.leaders);
    }
}
