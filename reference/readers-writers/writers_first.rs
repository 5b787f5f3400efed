// The second problem, by semaphores: the first writer to arrive shuts the door on readers.

use grade::ReadersWriters;
use grade::sync::Semaphore;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    readers: AtomicUsize,
    mutex: Semaphore,
    room: Semaphore,
    writers: Mutex<usize>,
    door: Semaphore,
}

impl ReadersWriters for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            readers: AtomicUsize::new(0),
            mutex: Semaphore::new(1),
            room: Semaphore::new(1),
            writers: Mutex::new(0),
            door: Semaphore::new(1),
        }
    }

    fn start_read(&self, _me: usize) {
        self.door.wait();
        self.mutex.wait();
        if self.readers.fetch_add(1, SeqCst) == 0 {
            self.room.wait();
        }
        self.mutex.signal();
        self.door.signal();
    }

    fn end_read(&self, _me: usize) {
        self.mutex.wait();
        if self.readers.fetch_sub(1, SeqCst) == 1 {
            self.room.signal();
        }
        self.mutex.signal();
    }

    fn start_write(&self, _me: usize) {
        let mut writers = self.writers.lock().unwrap();
        *writers += 1;
        if *writers == 1 {
            self.door.wait();
        }
        drop(writers);
        self.room.wait();
    }

    fn end_write(&self, _me: usize) {
        self.room.signal();
        let mut writers = self.writers.lock().unwrap();
        *writers -= 1;
        if *writers == 0 {
            self.door.signal();
        }
    }
}
