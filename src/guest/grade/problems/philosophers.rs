//! The dining philosophers: threads around a table, of whom no two neighbours may eat together.

use super::super::problem::{Definition, Driver, Pause, Problem, Role, Scene, Setup, Stage};

/// Table manners. Philosopher `me` sits between `(me + seats - 1) % seats` and `(me + 1) % seats`.
pub trait Philosophers: Sync {
    /// Lays the table for `seats` philosophers.
    fn new(seats: usize) -> Self;
    /// Returns when philosopher `me` may eat.
    fn pick_up(&self, me: usize);
    /// Called when philosopher `me` has eaten.
    fn put_down(&self, me: usize);
}

pub const DEFINITION: Definition = Definition {
    id: "philosophers",
    trait_name: "Philosophers",
    rules: |setup| match setup.threads {
        2..=MAX_SEATS => Ok(Box::new(Rules::new(setup.threads))),
        _ => Err(format!("the table seats 2 to {MAX_SEATS} philosophers")),
    },
};

const PICK_UP: u32 = 0;
const PUT_DOWN: u32 = 1;
/// A larger table has more pairs than a problem can have goals.
const MAX_SEATS: usize = 12;

pub struct Drive<S> {
    pub solution: S,
}

impl<S: Philosophers> Drive<S> {
    pub fn new(setup: Setup) -> Self {
        Self {
            solution: S::new(setup.threads),
        }
    }
}

impl<S: Philosophers> Driver for Drive<S> {
    fn call(&self, section: u32, me: usize, _argument: u64) -> u64 {
        match section {
            PICK_UP => self.solution.pick_up(me),
            _ => self.solution.put_down(me),
        }
        0
    }
}

struct Rules {
    seats: usize,
    /// The pairs that share no fork.
    apart: Vec<(usize, usize)>,
}

impl Rules {
    fn new(seats: usize) -> Self {
        let pairs = (0..seats).flat_map(|a| (a + 1..seats).map(move |b| (a, b)));
        Self {
            seats,
            apart: pairs.filter(|&(a, b)| !neighbours(seats, a, b)).collect(),
        }
    }
}

fn neighbours(seats: usize, a: usize, b: usize) -> bool {
    (a + 1) % seats == b || (b + 1) % seats == a
}

impl Problem for Rules {
    fn roles(&self) -> Vec<Role> {
        let stages = vec![
            Stage::new(Pause::Remainder, PICK_UP, "pick_up", "eats"),
            Stage::new(Pause::Inside, PUT_DOWN, "put_down", "thinks"),
        ];
        (0..self.seats)
            .map(|me| Role::cycle("philosopher", me, stages.clone()))
            .collect()
    }

    fn conflict(&self, a: usize, b: usize) -> bool {
        neighbours(self.seats, a, b)
    }

    fn goals(&self) -> Vec<String> {
        let goal =
            |(a, b): &(usize, usize)| format!("philosophers {a} and {b} eat at the same time");
        self.apart.iter().map(goal).collect()
    }

    fn reaches(&self, goal: usize, scene: Scene) -> bool {
        let (a, b) = self.apart[goal];
        scene.inside(a) && scene.inside(b)
    }
}
