// Wrong: between the look at `done` and `park` there is a `recv`, which may use up the token.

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
        let mut is_done = self.done.load(SeqCst);
        self.news.lock().unwrap().recv().unwrap();
        while !is_done {
            thread::park();
            is_done = self.done.load(SeqCst);
        }
    }
}
