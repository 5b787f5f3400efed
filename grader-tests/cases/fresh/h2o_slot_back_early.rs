// Wrong: three atoms meet and give their slots back, one hydrogen bonds, and the two hydrogens of the next molecule meet their oxygen and bond: H, H, H.

use grade::sync::Semaphore;
use grade::{Atom, Water};
use std::sync::Barrier;

pub struct Solution {
    h_slots: Semaphore,
    o_slot: Semaphore,
    meet: Barrier,
}

impl Water for Solution {
    fn new() -> Self {
        Self {
            h_slots: Semaphore::new(2),
            o_slot: Semaphore::new(1),
            meet: Barrier::new(3),
        }
    }

    fn hydrogen(&self, atom: &Atom) {
        self.h_slots.wait();
        self.meet.wait();
        self.h_slots.signal();
        atom.bond();
    }

    fn oxygen(&self, atom: &Atom) {
        self.o_slot.wait();
        self.meet.wait();
        self.o_slot.signal();
        atom.bond();
    }
}
