//! The shuttle bus: it takes the riders who were waiting when it came, as many as fit, and leaves.

use std::collections::BTreeSet;

use grade::spec::*;

/// A stop that one bus serves.
pub trait BusStop: Sync {
    /// Creates an empty stop, for a bus with `seats` seats, at least 1.
    fn new(seats: usize) -> Self;
    /// A rider comes to the stop, and calls `rider.board()` once, when a bus takes it.
    fn rider(&self, rider: &Rider);
    /// The bus comes, and calls `bus.depart()` once, when its riders have boarded.
    fn bus(&self, bus: &Bus);
}

problem! {
    /// Somebody at the stop.
    pub struct Rider {
        /// Gets on the bus.
        Board => board();
    }
    /// The bus at the stop.
    pub struct Bus {
        /// Drives off.
        Depart => depart();
    }
    impl BusStop as Stop for |setup, _me| {
        new(setup.size);
        Rider => rider() with Rider { by: "rider" }
        Bus => bus() with Bus { callers: Callers::One, by: "bus" }
    }
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Stop {
    seats: usize,
    is_bus_here: bool,
    aboard: usize,
    /// The riders who have come and have not boarded.
    waiting: BTreeSet<usize>,
    /// Those of them whom the solution must have counted.
    counted: BTreeSet<usize>,
    /// Those of them who came after boarding had begun, which is the first sure sign of the bus.
    late: BTreeSet<usize>,
    /// The threads that have done what their call is for.
    done: BTreeSet<usize>,
}

impl Stop {
    fn board(&mut self, me: usize) -> Result<(), String> {
        if !self.is_bus_here {
            return Err("no bus is there".into());
        }
        if self.aboard == self.seats {
            return Err("the bus is full".into());
        }
        if self.late.contains(&me) {
            return Err("it came after boarding had begun".into());
        }
        self.waiting.remove(&me);
        self.counted.remove(&me);
        self.aboard += 1;
        Ok(())
    }

    fn depart(&mut self) -> Result<(), String> {
        if let Some(rider) = self.counted.first().filter(|_| self.aboard < self.seats) {
            return Err(format!(
                "a seat is free, and rider {rider} was asleep at the stop when it came"
            ));
        }
        (self.is_bus_here, self.aboard) = (false, 0);
        // A solution may have those who are left behind queue again.
        self.counted.clear();
        self.late.clear();
        Ok(())
    }
}

impl Specification for Stop {
    type Call = Call;
    const MAY_QUEUE: bool = false;

    fn new(setup: Setup) -> Result<Self, String> {
        match setup.size {
            0 => Err("size is the number of seats, at least 1".into()),
            seats => Ok(Self {
                seats,
                ..Self::default()
            }),
        }
    }

    fn begin(&mut self, me: usize, call: Call) {
        if call == Call::Bus {
            self.is_bus_here = true;
            return;
        }
        self.waiting.insert(me);
        if self.aboard > 0 {
            self.late.insert(me);
        }
    }

    fn unseen(&self, _me: usize, _call: Call) -> Vec<Self> {
        let count_all = || self.after(|it| it.counted = it.waiting.clone());
        Vec::from_iter((!self.is_bus_here).then(count_all))
    }

    fn callback(&mut self, me: usize, _call: Call, callback: Callback) -> Result<(), String> {
        if !self.done.insert(me) {
            return Err("it has done that in this call already".into());
        }
        match callback {
            Callback::Board => self.board(me),
            Callback::Depart => self.depart(),
        }
    }

    fn apply(&mut self, me: usize, _call: Call) -> Option<Reply> {
        self.done.remove(&me).then_some(Reply::Nothing)
    }

    fn describe(&self, me: usize) -> String {
        if self.done.contains(&me) {
            "it has done its part".into()
        } else if !self.is_bus_here {
            "it has not boarded, and no bus is there".into()
        } else if self.waiting.contains(&me) {
            "it has not boarded, and the bus is there".into()
        } else {
            format!(
                "it has not departed, with {} aboard and {} at the stop",
                self.aboard,
                self.waiting.len()
            )
        }
    }

    /// Riders who never sleep are never sure to have been counted.
    fn achievements(&self) -> Vec<String> {
        Vec::from_iter((self.aboard > 0).then(|| "a rider boards".into()))
    }

    fn renamed(&self, new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(Self {
waiting: self.waiting.iter().copied().map(new).collect(),
counted: self.counted.iter().copied().map(new).collect(),
late: self.late.iter().copied().map(new).collect(),
done: self.done.iter().copied().map(new).collect(),
..*self })
    }

    fn usual(Setup { threads, size }: Setup) -> Result<Script, String> {
        match threads {
            1 => Err("this problem needs a bus and a rider".into()),
            _ => Ok(line(size, threads - 1, "bus, bus", "patient, rider")),
        }
    }

    fn random(dice: &mut Dice) -> Script {
        let riders = dice.crowd().min(12);
        line(
            dice.roll(3..=riders - 1),
            riders,
            "bus, repeat",
            "rider, repeat",
        )
    }
}

fn line(seats: usize, riders: usize, bus: &str, rider: &str) -> Script {
    Script::new(seats, [vec![bus], vec![rider; riders]].concat())
}
