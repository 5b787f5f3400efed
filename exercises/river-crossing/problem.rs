//! The river crossing: boats of four, never three of one kind with one of the other, and one of them rows.

use std::collections::BTreeSet;

use grade::spec::*;

/// The bank on which hackers and employees wait for a boat.
pub trait Ferry: Sync {
    /// Creates the shared state.
    fn new() -> Self;
    /// A hacker arrives, boards once, and may be the one who rows.
    fn hacker(&self, boat: &Boat);
    /// An employee arrives, and does the same.
    fn employee(&self, boat: &Boat);
}

problem! {
    /// The boat at the bank.
    pub struct Boat {
        /// Takes a seat.
        Board => board();
        /// Takes the full boat away, after which an empty one is there.
        Row => row();
    }
    impl Ferry as Bank for |setup, _me| {
        new();
        Hacker => hacker() with Boat { by: "hacker" }
        Employee => employee() with Boat { by: "employee" }
    }
}

/// Hackers and employees, here and below.
const CREWS: [[usize; 2]; 3] = [[4, 0], [2, 2], [0, 4]];

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Bank {
    ashore: [usize; 2],
    aboard: [usize; 2],
    /// The threads that have boarded any boat in their call.
    boarded: BTreeSet<usize>,
    /// Those of them who are in the boat at the bank.
    crew: BTreeSet<usize>,
}

impl Bank {
    fn is_full(&self) -> bool {
        self.aboard[0] + self.aboard[1] == 4
    }

    fn board(&mut self, me: usize, kind: usize) -> Result<(), String> {
        if !self.boarded.insert(me) {
            return Err("it has boarded already".into());
        }
        if self.is_full() {
            return Err("the boat is full, and has not been rowed away".into());
        }
        self.crew.insert(me);
        self.ashore[kind] -= 1;
        self.aboard[kind] += 1;
        let can_be = |kind: usize, seats: usize| {
            (self.aboard[kind]..=self.aboard[kind] + self.ashore[kind]).contains(&seats)
        };
        if CREWS
            .iter()
            .any(|crew| can_be(0, crew[0]) && can_be(1, crew[1]))
        {
            return Ok(());
        }
        Err(format!(
            "the boat then holds {}, and {} ashore cannot make that a safe crew",
            people(self.aboard),
            people(self.ashore)
        ))
    }

    fn row(&mut self, me: usize) -> Result<(), String> {
        if !self.crew.contains(&me) {
            return Err(match self.boarded.contains(&me) {
                true => "its boat has been rowed away already".into(),
                false => "it has not boarded".into(),
            });
        }
        if !self.is_full() {
            return Err(format!("the boat holds only {}", people(self.aboard)));
        }
        self.aboard = [0, 0];
        self.crew.clear();
        Ok(())
    }

    fn has_to_row(&self, me: usize) -> bool {
        self.is_full() && self.crew.iter().eq([&me])
    }
}

impl Specification for Bank {
    type Call = Call;
    const MAY_QUEUE: bool = false;

    fn new(_setup: Setup) -> Result<Self, String> {
        Ok(Self::default())
    }

    fn begin(&mut self, _me: usize, call: Call) {
        self.ashore[call as usize] += 1;
    }

    fn callback(&mut self, me: usize, call: Call, callback: Callback) -> Result<(), String> {
        match callback {
            Callback::Board => self.board(me, call as usize),
            Callback::Row => self.row(me),
        }
    }

    fn apply(&mut self, me: usize, _call: Call) -> Option<Reply> {
        let may_leave = !self.has_to_row(me) && self.boarded.remove(&me);
        self.crew.remove(&me);
        may_leave.then_some(Reply::Nothing)
    }

    fn describe(&self, me: usize) -> String {
        if self.has_to_row(me) {
            "the boat is full, and nobody else is left to row it".into()
        } else if self.boarded.contains(&me) {
            "it has boarded".into()
        } else {
            format!("it has not boarded, and {} are ashore", people(self.ashore))
        }
    }

    fn renamed(&self, new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(Self {
boarded: self.boarded.iter().copied().map(new).collect(),
crew: self.crew.iter().copied().map(new).collect(),
..*self })
    }

    fn usual(setup: Setup) -> Result<Script, String> {
        match setup.threads % 4 {
            0 => Ok(Script::new(
                0,
                ["hacker", "employee"].repeat(setup.threads / 2),
            )),
            _ => Err("the threads must fill boats of four".into()),
        }
    }

    fn random(dice: &mut Dice) -> Script {
        let pairs = dice.crowd().div_ceil(4) * 2;
        let hackers = 2 * dice.roll(1..=pairs - 1);
        let again = if dice.round() == 0 { ", repeat" } else { "" };
        let kinds = [
            vec!["hacker"; hackers],
            vec!["employee"; 2 * pairs - hackers],
        ]
        .concat();
        Script::new(
            0,
            dice.shuffled(kinds).iter().map(|it| format!("{it}{again}")),
        )
    }
}

fn people([hackers, employees]: [usize; 2]) -> String {
    format!(
        "{} and {}",
        count(hackers, "hacker"),
        count(employees, "employee")
    )
}
