// Right: each end of the ring has its own lock, and the counting semaphores keep the ends apart.

use grade::BoundedBuffer;
use grade::Shared;
use grade::sync::Semaphore;

pub struct Solution {
    capacity: usize,
    free: Semaphore,
    used: Semaphore,
    put_lock: Semaphore,
    take_lock: Semaphore,
    head: Shared<usize>,
    tail: Shared<usize>,
    slots: Vec<Shared<u32>>,
}

impl BoundedBuffer for Solution {
    fn new(capacity: usize) -> Self {
        Self {
            capacity,
            free: Semaphore::new(capacity),
            used: Semaphore::new(0),
            put_lock: Semaphore::new(1),
            take_lock: Semaphore::new(1),
            head: Shared::new(0),
            tail: Shared::new(0),
            slots: (0..capacity).map(|_| Shared::new(0)).collect(),
        }
    }

    fn put(&self, item: u32) {
        self.free.wait();
        self.put_lock.wait();
        let at = self.tail.get();
        self.slots[at].set(item);
        self.tail.set((at + 1) % self.capacity);
        self.put_lock.signal();
        self.used.signal();
    }

    fn take(&self) -> u32 {
        self.used.wait();
        self.take_lock.wait();
        let at = self.head.get();
        let item = self.slots[at].get();
        self.head.set((at + 1) % self.capacity);
        self.take_lock.signal();
        self.free.signal();
        item
    }
}
