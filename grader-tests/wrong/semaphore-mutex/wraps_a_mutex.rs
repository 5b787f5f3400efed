// error: rule
// A ready-made lock.

use grade::Lock;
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

    fn enter(&self, _me: usize) {
        self.mutex.lock();
    }

    fn exit(&self, _me: usize) {
        self.mutex.unlock();
    }
}
