// Right: the two ingredients of an offer are summed as bits, and the second pusher signals the smoker whose bit is missing.

use grade::Shared;
use grade::sync::Semaphore;
use grade::{Ingredient, Smokers};

pub struct Solution {
    mutex: Semaphore,
    table: Shared<usize>,
    smoker: [Semaphore; 3],
}

impl Smokers for Solution {
    fn new() -> Self {
        Self {
            mutex: Semaphore::new(1),
            table: Shared::new(0),
            smoker: std::array::from_fn(|_| Semaphore::new(0)),
        }
    }

    fn put(&self, ingredient: Ingredient) {
        self.mutex.wait();
        let table = self.table.get() | (1 << ingredient as usize);
        if table.count_ones() == 2 {
            self.table.set(0);
            let missing = (!table).trailing_zeros() as usize;
            self.smoker[missing].signal();
        } else {
            self.table.set(table);
        }
        self.mutex.signal();
    }

    fn take_others(&self, own: Ingredient) {
        self.smoker[own as usize].wait();
    }
}
