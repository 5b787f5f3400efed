// Readers and writers. The task and its rules are in README.md.

use grade::ReadersWriters;
#[allow(unused_imports)]
use grade::sync::Semaphore;
#[allow(unused_imports)]
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
#[allow(unused_imports)]
use std::sync::{Condvar, Mutex};

pub struct Solution {
    // Your shared variables go here.
}

impl ReadersWriters for Solution {
    fn new(_threads: usize) -> Self {
        Self {}
    }

    fn start_read(&self, me: usize) {
        todo!("the entry code of reader {me}")
    }

    fn end_read(&self, me: usize) {
        todo!("the exit code of reader {me}")
    }

    fn start_write(&self, me: usize) {
        todo!("the entry code of writer {me}")
    }

    fn end_write(&self, me: usize) {
        todo!("the exit code of writer {me}")
    }
}
