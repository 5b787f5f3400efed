//! A mutex that no thread waits for in vain. Its threads have no numbers.

use grade::spec::*;

/// A lock for any number of threads.
pub trait FairMutex: Sync {
    /// Creates an open lock.
    fn new() -> Self;
    /// Returns when this thread has the lock.
    fn lock(&self);
    /// Called by the thread that has the lock.
    fn unlock(&self);
}

problem! {
    impl FairMutex as Door for |setup, _me| {
        new();
        Lock => lock() { timing: Timing::AtReturn }
        Unlock => unlock() { timing: Timing::AtStart, ends: Some("lock") }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Door {
    is_locked: bool,
}

impl Specification for Door {
    type Call = Call;
    const EXCLUDES: bool = true;

    fn new(_setup: Setup) -> Result<Self, String> {
        Ok(Self { is_locked: false })
    }

    fn apply(&mut self, _me: usize, call: Call) -> Option<Reply> {
        let locks = call == Call::Lock;
        let was_locked = std::mem::replace(&mut self.is_locked, locks);
        (was_locked != locks).then_some(Reply::Nothing)
    }

    fn describe(&self, _me: usize) -> String {
        match self.is_locked {
            true => "the mutex is locked".into(),
            false => "the mutex is free".into(),
        }
    }

    fn renamed(&self, _new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.clone())
    }

    fn usual(setup: Setup) -> Result<Script, String> {
        Ok(contenders(setup.threads))
    }

    fn random(dice: &mut Dice) -> Script {
        contenders(dice.crowd())
    }
}

fn contenders(threads: usize) -> Script {
    Script::new(0, vec!["rest, lock, inside, unlock, repeat"; threads])
}
