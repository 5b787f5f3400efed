//! Building H₂O: atoms bond in threes, two of hydrogen and one of oxygen.

use std::collections::BTreeSet;

use grade::spec::*;

/// The place where atoms wait for the rest of their molecule.
pub trait Water: Sync {
    /// Creates the shared state.
    fn new() -> Self;
    /// A hydrogen atom arrives. It calls `atom.bond()` once, as part of a molecule.
    fn hydrogen(&self, atom: &Atom);
    /// An oxygen atom arrives, and does the same.
    fn oxygen(&self, atom: &Atom);
}

problem! {
    /// The atom that has arrived.
    pub struct Atom {
        /// Joins the molecule that is being built.
        Bond => bond();
    }
    impl Water as Flask for |setup, _me| {
        new();
        Hydrogen => hydrogen() with Atom { by: "hydrogen" }
        Oxygen => oxygen() with Atom { by: "oxygen" }
    }
}

/// Hydrogen and oxygen, here and below.
const MOLECULE: [usize; 2] = [2, 1];

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Flask {
    /// The atoms that have come and have not bonded.
    free: [usize; 2],
    /// What the molecule that has been begun still lacks.
    lacking: [usize; 2],
    bonded: BTreeSet<usize>,
}

impl Specification for Flask {
    type Call = Call;
    const MAY_QUEUE: bool = false;

    fn new(_setup: Setup) -> Result<Self, String> {
        Ok(Self::default())
    }

    fn begin(&mut self, _me: usize, call: Call) {
        self.free[call as usize] += 1;
    }

    fn callback(&mut self, me: usize, call: Call, _bond: Callback) -> Result<(), String> {
        if !self.bonded.insert(me) {
            return Err("it has bonded already".into());
        }
        if self.lacking == [0, 0] {
            if self.free[0] < MOLECULE[0] || self.free[1] < MOLECULE[1] {
                return Err(format!("only {} are there", atoms(self.free)));
            }
            self.lacking = MOLECULE;
        }
        let kind = call as usize;
        if self.lacking[kind] == 0 {
            return Err(format!(
                "the molecule that is being built needs {}",
                atoms(self.lacking)
            ));
        }
        self.lacking[kind] -= 1;
        self.free[kind] -= 1;
        Ok(())
    }

    fn apply(&mut self, me: usize, _call: Call) -> Option<Reply> {
        self.bonded.remove(&me).then_some(Reply::Nothing)
    }

    fn describe(&self, me: usize) -> String {
        match self.bonded.contains(&me) {
            true => "it has bonded".into(),
            false => format!("it has not bonded, and {} are free", atoms(self.free)),
        }
    }

    fn renamed(&self, new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(Self {
bonded: self.bonded.iter().copied().map(new).collect(),
..*self })
    }

    fn usual(setup: Setup) -> Result<Script, String> {
        match setup.threads % 3 {
            0 => Ok(Script::new(0, molecules(setup.threads / 3))),
            _ => Err("the threads must make molecules of three".into()),
        }
    }

    fn random(dice: &mut Dice) -> Script {
        let mut atoms = molecules(dice.crowd() / 3);
        if dice.round() == 0 {
            atoms.iter_mut().for_each(|it| *it += ", repeat");
        }
        Script::new(0, dice.shuffled(atoms))
    }
}

fn atoms([hydrogen, oxygen]: [usize; 2]) -> String {
    format!(
        "{} and {}",
        count(hydrogen, "hydrogen"),
        count(oxygen, "oxygen")
    )
}

fn molecules(number: usize) -> Vec<String> {
    let atoms = ["hydrogen", "hydrogen", "oxygen"].repeat(number);
    atoms.into_iter().map(String::from).collect()
}
