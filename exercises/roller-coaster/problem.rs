//! The roller coaster: the car loads, runs when it is full, and unloads.

use std::collections::BTreeMap;

use grade::spec::*;

/// A ride with one car.
pub trait RollerCoaster: Sync {
    /// Creates the shared state for a car with `seats` seats, at least 1.
    fn new(seats: usize) -> Self;
    /// One trip of the car, which calls `load`, `run` and `unload`.
    fn trip(&self, car: &Car);
    /// One ride of a passenger, who calls `board` and `unboard`.
    fn ride(&self, passenger: &Passenger);
}

problem! {
    /// The controls of the car.
    pub struct Car {
        /// Opens the empty car for boarding.
        Load => load();
        /// Takes the full car round the track.
        Run => run();
        /// Opens the car for its passengers to leave.
        Unload => unload();
    }
    /// Somebody in the queue.
    pub struct Passenger {
        /// Takes a seat.
        Board => board();
        /// Leaves the car.
        Unboard => unboard();
    }
    impl RollerCoaster as Ride for |setup, _me| {
        new(setup.size);
        Trip => trip() with Car { callers: Callers::One, by: "car" }
        Ride => ride() with Passenger { by: "passenger" }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Ride {
    seats: usize,
    aboard: usize,
    /// What the car did last.
    phase: Callback,
    /// What each thread did last in its call.
    last: BTreeMap<usize, Callback>,
}

/// What a thread must have done just before, and its name.
fn follows(callback: Callback) -> Option<(Callback, &'static str)> {
    match callback {
        Callback::Load | Callback::Board => None,
        Callback::Run => Some((Callback::Load, "load")),
        Callback::Unload => Some((Callback::Run, "run")),
        Callback::Unboard => Some((Callback::Board, "board")),
    }
}

impl Specification for Ride {
    type Call = Call;

    fn new(setup: Setup) -> Result<Self, String> {
        match setup.size {
            0 => Err("size is the number of seats, at least 1".into()),
            seats => Ok(Self {
                seats,
                aboard: 0,
                phase: Callback::Unload,
                last: BTreeMap::new(),
            }),
        }
    }

    fn callback(&mut self, me: usize, _call: Call, callback: Callback) -> Result<(), String> {
        match (self.last.insert(me, callback), follows(callback)) {
            (Some(_), None) => return Err("it has done that in this call already".into()),
            (last, Some((due, name))) if last != Some(due) => {
                return Err(format!("that must come once, after its `{name}`"));
            }
            _ => {}
        }
        let taken = format!(
            "passengers sit in {} of its {}",
            self.aboard,
            count(self.seats, "seat")
        );
        match callback {
            Callback::Load if self.aboard > 0 => return Err(taken),
            Callback::Run if self.aboard < self.seats => return Err(taken),
            Callback::Load | Callback::Run | Callback::Unload => self.phase = callback,
            Callback::Board if self.phase != Callback::Load => {
                return Err("the car is not loading".into());
            }
            Callback::Board if self.aboard == self.seats => return Err("the car is full".into()),
            Callback::Board => self.aboard += 1,
            Callback::Unboard if self.phase != Callback::Unload => {
                return Err("the car is not unloading".into());
            }
            Callback::Unboard => self.aboard -= 1,
        }
        Ok(())
    }

    fn apply(&mut self, me: usize, _call: Call) -> Option<Reply> {
        let last = self.last.remove(&me)?;
        matches!(last, Callback::Unload | Callback::Unboard).then_some(Reply::Nothing)
    }

    fn describe(&self, me: usize) -> String {
        let state = match self.last.get(&me) {
            None => "it has done nothing yet",
            Some(Callback::Load) => "it has not run",
            Some(Callback::Run) => "it has not unloaded",
            Some(Callback::Board) => "it is still in the car",
            Some(Callback::Unload | Callback::Unboard) => "it is done",
        };
        state.into()
    }

    fn renamed(&self, new: &dyn Fn(usize) -> usize) -> Option<Self> {
        let last = self.last.iter().map(|(&thread, &it)| (new(thread), it));
Some(Self { last: last.collect(), ..*self })
    }

    fn usual(Setup { threads, size }: Setup) -> Result<Script, String> {
        match threads > size {
            true => Ok(park(size, threads - 1)),
            false => Err("there must be a car, and enough passengers to fill it".into()),
        }
    }

    fn random(dice: &mut Dice) -> Script {
        let passengers = dice.crowd();
        park(dice.roll(3..=passengers), passengers)
    }
}

fn park(seats: usize, passengers: usize) -> Script {
    Script::new(
        seats,
        [vec!["trip, repeat"], vec!["ride, repeat"; passengers]].concat(),
    )
}
