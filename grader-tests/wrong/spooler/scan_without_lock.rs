// fails: results
// Two threads find the same free slot.

use grade::{Job, Spool, Spooler};

pub struct Solution {
    slots: usize,
}

impl Spooler for Solution {
    fn new(slots: usize) -> Self {
        Self { slots }
    }

    fn submit(&self, job: Job, spool: &Spool) {
        let slot = (0..self.slots).find(|&slot| spool.is_free(slot)).unwrap();
        spool.put(slot, job);
    }
}
