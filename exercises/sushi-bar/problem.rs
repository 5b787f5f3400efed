//! The sushi bar: once it is full, newcomers wait until the whole party has left.

use std::collections::BTreeSet;

use grade::spec::*;

/// The door of a small restaurant.
pub trait SushiBar: Sync {
    /// Creates an empty bar with `seats` seats, at least 1.
    fn new(seats: usize) -> Self;
    /// Returns when this guest has a seat.
    fn enter(&self);
    /// The guest has eaten.
    fn leave(&self);
}

problem! {
    impl SushiBar as Bar for |setup, _me| {
        new(setup.size);
        Enter => enter() { timing: Timing::InSteps, by: "guest", done: "sits down" }
        Leave => leave() { ends: Some("enter"), by: "guest" }
    }
}

const VISIT: &str = "rest, enter, inside, leave";

/// A seat is given to no guest in particular, since a solution may let any waiter take it.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Bar {
    seats: usize,
    /// The seats that have been given out, and those of them that no guest has sat down on yet.
    taken: usize,
    offered: usize,
    /// It has been full, and not empty since.
    is_closed: bool,
    /// The guests in `enter`.
    waiting: BTreeSet<usize>,
    /// Those of them who are known to have waited for a party to leave.
    sleepers: BTreeSet<usize>,
    /// Those who came when it had left, and must leave the sleepers their seats.
    newcomers: BTreeSet<usize>,
}

impl Bar {
    fn is_party_eating(&self) -> bool {
        self.is_closed && self.offered == 0
    }

    fn would_jump_the_queue(&self, me: usize) -> bool {
        let free = if self.is_closed {
            0
        } else {
            self.seats - self.taken
        };
        self.newcomers.contains(&me) && self.offered + free <= self.sleepers.len()
    }
}

impl Specification for Bar {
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
        if call == Call::Enter {
            self.waiting.insert(me);
            if !self.sleepers.is_empty() && !self.is_party_eating() {
                self.newcomers.insert(me);
            }
        }
    }

    fn unseen(&self, _me: usize, _call: Call) -> Vec<Self> {
        vec![self.after(|it| {
            if it.is_party_eating() {
                it.sleepers = it.waiting.clone();
            } else if !it.is_closed && it.offered < it.waiting.len() {
                it.offered += 1;
                it.taken += 1;
                it.is_closed = it.taken == it.seats;
            }
        })]
    }

    fn apply(&mut self, me: usize, call: Call) -> Option<Reply> {
        if call == Call::Leave {
            self.taken -= 1;
            self.is_closed &= self.taken > 0;
            return Some(Reply::Nothing);
        }
        if self.offered == 0 || self.would_jump_the_queue(me) {
            return None;
        }
        self.offered -= 1;
        for guests in [&mut self.waiting, &mut self.sleepers, &mut self.newcomers] {
            guests.remove(&me);
        }
        if self.sleepers.is_empty() || self.is_party_eating() {
            self.newcomers.clear();
        }
        Some(Reply::Nothing)
    }

    fn describe(&self, me: usize) -> String {
        if self.is_party_eating() {
            format!(
                "the bar has been full, and {} of that party must leave first",
                self.taken
            )
        } else if self.would_jump_the_queue(me) {
            "it has only just come, and the seats are for the guests who waited".into()
        } else {
            format!(
                "guests sit on {} of the {}, and the bar is open",
                self.taken - self.offered,
                count(self.seats, "seat")
            )
        }
    }

    fn renamed(&self, new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(Self {
waiting: self.waiting.iter().copied().map(new).collect(),
sleepers: self.sleepers.iter().copied().map(new).collect(),
newcomers: self.newcomers.iter().copied().map(new).collect(),
..*self })
    }

    fn usual(Setup { threads, size }: Setup) -> Result<Script, String> {
        Ok(Script::new(size, vec![format!("{VISIT}, repeat"); threads]))
    }

    fn random(dice: &mut Dice) -> Script {
        let seats = dice.roll(3..=4);
        Script::new(seats, vec![VISIT; seats + dice.roll(2..=3)])
    }
}
