// Right: the car moves through phases under one mutex, and waits until it is full and until it is empty again.

use grade::{Car, Passenger, RollerCoaster};
use std::sync::{Condvar, Mutex};

#[derive(Default, PartialEq)]
enum Phase {
    #[default]
    Closed,
    Loading,
    Unloading,
}

#[derive(Default)]
struct State {
    phase: Phase,
    aboard: usize,
}

pub struct Solution {
    seats: usize,
    state: Mutex<State>,
    changed: Condvar,
}

impl RollerCoaster for Solution {
    fn new(seats: usize) -> Self {
        Self {
            seats,
            state: Mutex::new(State::default()),
            changed: Condvar::new(),
        }
    }

    fn trip(&self, car: &Car) {
        let mut s = self.state.lock().unwrap();
        car.load();
        s.phase = Phase::Loading;
        self.changed.notify_all();
        while s.aboard < self.seats {
            s = self.changed.wait(s).unwrap();
        }
        car.run();
        car.unload();
        s.phase = Phase::Unloading;
        self.changed.notify_all();
        while s.aboard > 0 {
            s = self.changed.wait(s).unwrap();
        }
        s.phase = Phase::Closed;
    }

    fn ride(&self, passenger: &Passenger) {
        let mut s = self.state.lock().unwrap();
        while s.phase != Phase::Loading || s.aboard == self.seats {
            s = self.changed.wait(s).unwrap();
        }
        passenger.board();
        s.aboard += 1;
        self.changed.notify_all();
        while s.phase != Phase::Unloading {
            s = self.changed.wait(s).unwrap();
        }
        passenger.unboard();
        s.aboard -= 1;
        self.changed.notify_all();
    }
}
