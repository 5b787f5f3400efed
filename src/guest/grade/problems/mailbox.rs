//! A mailbox of `size` messages: the last thread receives, and all the others send.

use super::super::problem::{Definition, Driver, Setup};
use super::delivery::{Delivery, PUT, Words};

/// A queue of messages with blocking send and receive.
pub trait Mailbox: Sync {
    /// Creates an empty mailbox with room for `capacity` messages, at least 1.
    fn new(capacity: usize) -> Self;
    /// Adds a message, waiting while the mailbox is full. Any number of threads may call it.
    fn send(&self, message: u32);
    /// Removes the oldest message, waiting while there is none. Only one thread calls it.
    fn receive(&self) -> u32;
}

pub const DEFINITION: Definition = Definition {
    id: "mailbox",
    trait_name: "Mailbox",
    rules: |setup| Delivery::rules(&WORDS, setup.threads.saturating_sub(1), 1, setup.size),
};

const WORDS: Words = Words {
    producer: "sender",
    consumer: "receiver",
    put: "send",
    take: "receive",
    has_put: "has sent {}",
    takes: "receives {}",
    put_in: "sent",
    taken: "received",
    item: "message",
    storage: "mailbox",
};

pub struct Drive<S> {
    pub solution: S,
}

impl<S: Mailbox> Drive<S> {
    pub fn new(setup: Setup) -> Self {
        Self {
            solution: S::new(setup.size),
        }
    }
}

impl<S: Mailbox> Driver for Drive<S> {
    fn call(&self, section: u32, _me: usize, message: u64) -> u64 {
        match section {
            PUT => self.solution.send(message as u32),
            _ => return self.solution.receive().into(),
        }
        message
    }
}
