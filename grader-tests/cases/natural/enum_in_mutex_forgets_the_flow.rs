// Wrong: the first car to leave clears the direction, although others are still on the bridge.

use grade::{Bridge, Direction};
use std::sync::{Condvar, Mutex};

struct Road {
    flow: Option<Direction>,
    priority: Direction,
    cars: usize,
    waiting: [usize; 2],
}

pub struct Solution {
    capacity: usize,
    road: Mutex<Road>,
    moved: Condvar,
}

fn opposite(direction: Direction) -> Direction {
    match direction {
        Direction::East => Direction::West,
        Direction::West => Direction::East,
    }
}

impl Bridge for Solution {
    fn new(capacity: usize) -> Self {
        let road = Road {
            flow: None,
            priority: Direction::East,
            cars: 0,
            waiting: [0, 0],
        };
        Self {
            capacity,
            road: Mutex::new(road),
            moved: Condvar::new(),
        }
    }

    fn enter(&self, direction: Direction) {
        let other = opposite(direction);
        let mut road = self.road.lock().unwrap();
        road.waiting[direction as usize] += 1;
        while road.flow == Some(other)
            || road.cars == self.capacity
            || (road.priority == other && road.waiting[other as usize] > 0)
        {
            road = self.moved.wait(road).unwrap();
        }
        road.waiting[direction as usize] -= 1;
        road.cars += 1;
        road.flow = Some(direction);
        road.priority = other;
    }

    fn leave(&self, _direction: Direction) {
        let mut road = self.road.lock().unwrap();
        road.cars -= 1;
        road.flow = None;
        self.moved.notify_all();
    }
}
