//! The shared pot: diners help themselves, and the cook fills it when it is empty.

use std::collections::BTreeSet;

use grade::spec::*;

/// A pot, which is empty at first.
pub trait SharedPot: Sync {
    /// Creates the shared state for a pot that holds `servings` servings, at least 1.
    fn new(servings: usize) -> Self;
    /// A diner calls `bowl.take_serving()` once, when the pot has one.
    fn eat(&self, bowl: &Bowl);
    /// The cook calls `stove.fill_pot()` once, when the pot is empty.
    fn cook(&self, stove: &Stove);
}

problem! {
    /// What a diner brings.
    pub struct Bowl {
        /// Takes one serving from the pot.
        Take => take_serving();
    }
    /// What the cook works at.
    pub struct Stove {
        /// Fills the empty pot to the top.
        Fill => fill_pot();
    }
    impl SharedPot as Pot for |setup, _me| {
        new(setup.size);
        Eat => eat() with Bowl { by: "diner" }
        Cook => cook() with Stove { callers: Callers::One, by: "cook" }
    }
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Pot {
    size: usize,
    servings: usize,
    /// The threads that have done what their call is for.
    done: BTreeSet<usize>,
}

impl Specification for Pot {
    type Call = Call;

    fn new(setup: Setup) -> Result<Self, String> {
        match setup.size {
            0 => Err("size is the number of servings in a full pot, at least 1".into()),
            size => Ok(Self {
                size,
                ..Self::default()
            }),
        }
    }

    fn callback(&mut self, me: usize, _call: Call, callback: Callback) -> Result<(), String> {
        if !self.done.insert(me) {
            return Err("it has done that in this call already".into());
        }
        self.servings = match (callback, self.servings) {
            (Callback::Take, 0) => return Err("the pot is empty".into()),
            (Callback::Take, left) => left - 1,
            (Callback::Fill, 0) => self.size,
            (Callback::Fill, left) => {
                return Err(format!("the pot still holds {}", count(left, "serving")));
            }
        };
        Ok(())
    }

    fn apply(&mut self, me: usize, _call: Call) -> Option<Reply> {
        self.done.remove(&me).then_some(Reply::Nothing)
    }

    fn describe(&self, me: usize) -> String {
        match self.done.contains(&me) {
            true => "it has been at the pot".into(),
            false => "it has not been at the pot".into(),
        }
    }

    fn renamed(&self, new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(Self {
done: self.done.iter().copied().map(new).collect(),
..*self })
    }

    fn usual(Setup { threads, size }: Setup) -> Result<Script, String> {
        match threads {
            1 => Err("this problem needs a cook and a diner".into()),
            _ => Ok(table(size, threads - 1)),
        }
    }

    fn random(dice: &mut Dice) -> Script {
        let servings = if dice.round() == 2 {
            dice.roll(257..=300)
        } else {
            dice.roll(4..=12)
        };
        table(servings, dice.roll(4..=9))
    }
}

fn table(servings: usize, diners: usize) -> Script {
    Script::new(
        servings,
        [
            vec!["patient, cook, repeat"],
            vec!["rest, eat, repeat"; diners],
        ]
        .concat(),
    )
}
