// Looks for the first free slot under a lock.

use grade::sync::Mutex;
use grade::{Job, Spool, Spooler};

pub struct Solution {
    slots: usize,
    mutex: Mutex,
}

impl Spooler for Solution {
    fn new(slots: usize) -> Self {
        Self {
            slots,
            mutex: Mutex::new(),
        }
    }

    fn submit(&self, job: Job, spool: &Spool) {
        self.mutex.lock();
        let slot = (0..self.slots).find(|&slot| spool.is_free(slot)).unwrap();
        spool.put(slot, job);
        self.mutex.unlock();
    }
}
