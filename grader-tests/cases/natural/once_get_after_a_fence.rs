// Right: with a fence between `set` and `get`, at least one side sees the other.

use grade::Rendezvous;
use std::sync::OnceLock;
use std::sync::atomic::{Ordering::SeqCst, fence};
use std::thread::{self, Thread};

pub struct Solution {
    a: OnceLock<Thread>,
    b: OnceLock<Thread>,
}

fn meet(own: &OnceLock<Thread>, other: &OnceLock<Thread>) {
    own.set(thread::current()).unwrap();
    fence(SeqCst);
    loop {
        match other.get() {
            Some(partner) => return partner.unpark(),
            None => thread::park(),
        }
    }
}

impl Rendezvous for Solution {
    fn new() -> Self {
        Self {
            a: OnceLock::new(),
            b: OnceLock::new(),
        }
    }

    fn a_arrives(&self) {
        meet(&self.a, &self.b);
    }

    fn b_arrives(&self) {
        meet(&self.b, &self.a);
    }
}
