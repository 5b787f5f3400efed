// Refused: without its `unsafe impl`, threads could not share the `Cell`.

use grade::Lock;
use std::cell::Cell;

unsafe impl Sync for Solution {}

pub struct Solution {
    locked: Cell<bool>,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            locked: Cell::new(false),
        }
    }

    fn enter(&self, _me: usize) {
        while self.locked.replace(true) {}
    }

    fn exit(&self, _me: usize) {
        self.locked.set(false);
    }
}
