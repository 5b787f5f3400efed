// Right: `done` is looked at after the `recv`, so a token that this uses up is not missed.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, Thread};

pub struct Solution {
    waiter: Mutex<Option<Thread>>,
    started: Sender<()>,
    news: Mutex<Receiver<()>>,
    done: AtomicBool,
}

impl grade::InOrder for Solution {
    fn new() -> Self {
        let (started, news) = channel();
        Self {
            waiter: Mutex::new(None),
            started,
            news: Mutex::new(news),
            done: AtomicBool::new(false),
        }
    }

    fn after_s1(&self) {
        self.started.send(()).unwrap();
        self.done.store(true, SeqCst);
        if let Some(waiter) = &*self.waiter.lock().unwrap() {
            waiter.unpark();
        }
    }

    fn before_s2(&self) {
        *self.waiter.lock().unwrap() = Some(thread::current());
        self.news.lock().unwrap().recv().unwrap();
        while !self.done.load(SeqCst) {
            thread::park();
        }
    }
}
