// Wrong: a reader that stalls between the two words while 32,768 writes pass finds the same 16-bit sequence and returns a torn snapshot.

use grade::{Data, SeqLock, Snapshot, Update};
use std::sync::atomic::{AtomicU16, Ordering::*, fence};

pub struct Solution {
    sequence: AtomicU16,
}

impl SeqLock for Solution {
    fn new() -> Self {
        Self {
            sequence: AtomicU16::new(0),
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
