//! A mailbox: a queue with a capacity, which many threads send to and one receives from.

use grade::spec::queue::{Queue, Words};
use grade::spec::*;

/// A queue of messages with blocking send and receive.
pub trait Mailbox: Sync {
    /// Creates an empty mailbox with room for `capacity` messages, at least 1.
    fn new(capacity: usize) -> Self;
    /// Adds a message, waiting while the mailbox is full. Any number of threads may call it.
    fn send(&self, message: u32);
    /// Removes the oldest message, waiting while there is none. Only one thread calls it.
    fn receive(&self) -> u32;
}

problem! {
    impl Mailbox as Messages for |setup, _me| {
        new(setup.size);
        Send(message: u32) => send(message) { by: "sender", done: "has sent {argument}" }
        Receive => receive() { by: "receiver", done: "receives {}", callers: Callers::One }
    }
}

const WORDS: Words = Words {
    put: "send",
    take: "receive",
    item: "message",
    storage: "mailbox",
};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Messages(Queue);

impl Specification for Messages {
    type Call = Call;

    fn new(setup: Setup) -> Result<Self, String> {
        Queue::new(setup.size).map(Self)
    }

    fn apply(&mut self, _me: usize, call: Call) -> Option<Reply> {
        match call {
            Call::Send(message) => self.0.put(message),
            Call::Receive => self.0.take(),
        }
    }

    fn describe(&self, _me: usize) -> String {
        self.0.describe(&WORDS)
    }

    fn achievements(&self) -> Vec<String> {
        self.0.achievements(&WORDS)
    }

    fn renamed(&self, _new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.clone())
    }

    /// The last thread receives, and all the others send.
    fn usual(Setup { threads, size }: Setup) -> Result<Script, String> {
        WORDS.in_turn(threads.saturating_sub(1), 1, size)
    }

    fn random(dice: &mut Dice) -> Script {
        WORDS.random(dice, 1)
    }
}
