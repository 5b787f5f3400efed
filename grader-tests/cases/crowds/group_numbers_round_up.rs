// Wrong: a molecule bonds before its second hydrogen has come.

use grade::{Atom, Water};
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct Counts {
    hydrogens: usize,
    oxygens: usize,
    bonds: usize,
}

pub struct Solution {
    counts: Mutex<Counts>,
    changed: Condvar,
}

impl Solution {
    fn join(&self, atom: &Atom, is_oxygen: bool) {
        let mut counts = self.counts.lock().unwrap();
        let molecule = if is_oxygen {
            counts.oxygens += 1;
            counts.oxygens - 1
        } else {
            counts.hydrogens += 1;
            (counts.hydrogens - 1) / 2
        };
        self.changed.notify_all();
        while counts.bonds / 3 != molecule
            || counts.oxygens <= molecule
            || counts.hydrogens.div_ceil(2) <= molecule
        {
            counts = self.changed.wait(counts).unwrap();
        }
        atom.bond();
        counts.bonds += 1;
        self.changed.notify_all();
    }
}

impl Water for Solution {
    fn new() -> Self {
        Self {
            counts: Mutex::default(),
            changed: Condvar::new(),
        }
    }

    fn hydrogen(&self, atom: &Atom) {
        self.join(atom, false);
    }

    fn oxygen(&self, atom: &Atom) {
        self.join(atom, true);
    }
}
