// Right: no reader is paused for two thousand million writes.

use grade::{Data, SeqLock, Snapshot, Update};
use std::sync::atomic::{AtomicU32, Ordering::*, fence};

pub struct Solution {
    sequence: AtomicU32,
}

impl SeqLock for Solution {
    fn new() -> Self {
        Self {
            sequence: AtomicU32::new(0),
        }
    }

    fn write(&self, update: Update) {
        self.sequence.fetch_add(1, Relaxed);
        fence(Release);
        update.apply();
        self.sequence.fetch_add(1, Release);
    }

    fn read(&self, data: &Data) -> Snapshot {
        loop {
            let before = self.sequence.load(Acquire);
            let snapshot = data.load();
            fence(Acquire);
            if before % 2 == 0 && self.sequence.load(Relaxed) == before {
                return snapshot;
            }
        }
    }
}
