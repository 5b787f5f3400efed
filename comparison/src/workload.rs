//! The test that a user of loom or shuttle would write for a lock.

use std::sync::Arc;

/// How a run that had two threads inside says so.
pub const OVERLAP: &str = "two threads are in the critical section";

/// As `grade::Lock`.
pub trait Lock: Send + Sync + 'static {
    fn new(threads: usize) -> Self;
    fn enter(&self, me: usize);
    fn exit(&self, me: usize);
}

/// What the test needs from a tool.
pub trait Tool: Send + Sync + 'static {
    fn new() -> Self;
    /// Adds to a counter with `Relaxed`, so that the test orders nothing, and returns its old value.
    fn count(&self, change: isize) -> isize;
    /// Starts a thread, and returns the function that joins it.
    fn spawn(body: impl FnOnce() + Send + 'static) -> impl FnOnce();
}

/// Thread `me` goes through the lock `rounds[me]` times.
pub fn run<L: Lock, T: Tool>(rounds: &[usize]) {
    let shared = Arc::new((L::new(rounds.len()), T::new()));
    let start = |(me, &rounds): (usize, &usize)| {
        let shared = Arc::clone(&shared);
        T::spawn(move || {
            let (lock, inside) = &*shared;
            for _ in 0..rounds {
                lock.enter(me);
                assert!(inside.count(1) == 0, "{OVERLAP}");
                inside.count(-1);
                lock.exit(me);
            }
        })
    };
    let threads: Vec<_> = rounds.iter().enumerate().map(start).collect();
    threads.into_iter().for_each(|join| join());
}
