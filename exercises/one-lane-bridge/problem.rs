//! The one-lane bridge: one direction at a time, and only so many cars.

use grade::spec::*;

/// Where a car is going. `as usize` gives 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    East,
    West,
}

/// The lights at both ends of a bridge.
pub trait Bridge: Sync {
    /// Creates the shared state for a bridge that carries `capacity` cars, at least 1.
    fn new(capacity: usize) -> Self;
    /// Returns when this car may drive on to the bridge.
    fn enter(&self, direction: Direction);
    /// The car has reached the other side.
    fn leave(&self, direction: Direction);
}

problem! {
    impl Bridge as Lane for |setup, _me| {
        new(setup.size);
        EnterEast => enter_east = |it| { it.enter(Direction::East) } { timing: Timing::AtReturn, by: "car" }
        EnterWest => enter_west = |it| { it.enter(Direction::West) } { timing: Timing::AtReturn, by: "car" }
        LeaveEast => leave_east = |it| { it.leave(Direction::East) } {
            timing: Timing::AtStart,
            ends: Some("enter_east"),
            by: "car",
        }
        LeaveWest => leave_west = |it| { it.leave(Direction::West) } {
            timing: Timing::AtStart,
            ends: Some("enter_west"),
            by: "car",
        }
    }
}

const EAST: &str = "rest, enter_east, inside, leave_east";
const WEST: &str = "rest, enter_west, inside, leave_west";

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Lane {
    capacity: usize,
    east: usize,
    west: usize,
}

impl Specification for Lane {
    type Call = Call;
    const EXCLUDES: bool = true;

    fn new(setup: Setup) -> Result<Self, String> {
        match setup.size {
            0 => Err("size is the capacity, at least 1".into()),
            capacity => Ok(Self {
                capacity,
                east: 0,
                west: 0,
            }),
        }
    }

    fn apply(&mut self, _me: usize, call: Call) -> Option<Reply> {
        match call {
            Call::EnterEast => self.east += 1,
            Call::EnterWest => self.west += 1,
            Call::LeaveEast => self.east -= 1,
            Call::LeaveWest => self.west -= 1,
        }
        let is_safe = self.east.min(self.west) == 0 && self.east + self.west <= self.capacity;
        is_safe.then_some(Reply::Nothing)
    }

    fn describe(&self, _me: usize) -> String {
        let load = match (self.east, self.west) {
            (0, 0) => "is empty".into(),
            (cars, 0) => format!("has {} going east", count(cars, "car")),
            (_, cars) => format!("has {} going west", count(cars, "car")),
        };
        format!("the bridge carries {} and {load}", self.capacity)
    }

    fn achievements(&self) -> Vec<String> {
        Vec::from_iter(
            (self.east > 1).then(|| format!("{} cars cross eastwards together", self.east)),
        )
    }

    fn renamed(&self, _new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.clone())
    }

    /// The usual solutions let a car overtake another of its direction at every change of the lights. So
    /// where a direction has several cars, those of the other come once and the lights stop changing.
    fn usual(Setup { threads, size }: Setup) -> Result<Script, String> {
        let again = |comes_back: bool| if comes_back { ", repeat" } else { "" };
        let east = format!("{EAST}{}", again(threads.div_ceil(2) <= size));
        let west = format!("{WEST}{}", again(threads == 2));
        Ok(Script::new(
            size,
            [&east, &west].into_iter().cycle().take(threads),
        ))
    }

    fn random(dice: &mut Dice) -> Script {
        let cars = dice.crowd();
        let lines = Vec::from_iter(
            (0..cars).map(|_| dice.calls(3, |dice| dice.pick(&[EAST, WEST]).into())),
        );
        Script::new(dice.roll(3..=cars / 2), lines)
    }
}
