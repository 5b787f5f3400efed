// The priority ceiling protocol: every user of the lock runs at the highest priority.

use grade::Lock;
use grade::cpu::set_priority;
use grade::sync::Mutex;

pub struct Solution {
    mutex: Mutex,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            mutex: Mutex::new(),
        }
    }

    fn enter(&self, me: usize) {
        set_priority(me, 3);
        self.mutex.lock();
    }

    fn exit(&self, me: usize) {
        self.mutex.unlock();
        set_priority(me, me as u8 + 1);
    }
}
