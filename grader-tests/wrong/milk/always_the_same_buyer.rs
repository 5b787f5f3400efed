// fails: results
// Roommate 0 may never come home.

use grade::{Fridge, Roommates};

pub struct Solution {}

impl Roommates for Solution {
    fn new() -> Self {
        Self {}
    }

    fn come_home(&self, me: usize, fridge: &Fridge) {
        if me == 0 {
            fridge.buy_milk();
        }
    }
}
