//! A mutex with an owner: a lock whose `unlock` must refuse any thread that does not hold it.

use grade::spec::*;

/// A lock that knows who holds it.
pub trait SleepingMutex: Sync {
    /// Creates a free mutex for `threads` threads.
    fn new(threads: usize) -> Self;
    /// Takes the mutex, sleeping until it is free. Also known as acquire.
    fn lock(&self, me: usize);
    /// If `me` holds the mutex, releases it and returns true. If not, changes nothing and returns
    /// false.
    fn unlock(&self, me: usize) -> bool;
}

problem! {
    impl SleepingMutex as Owner for |setup, me| {
        new(setup.threads);
        Lock => lock(me) { timing: Timing::AtReturn }
        Unlock => unlock(me) { timing: Timing::AtStart }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Owner(Option<usize>);

impl Specification for Owner {
    type Call = Call;
    const EXCLUDES: bool = true;

    fn new(_setup: Setup) -> Result<Self, String> {
        Ok(Self(None))
    }

    fn apply(&mut self, me: usize, call: Call) -> Option<Reply> {
        match call {
            Call::Lock if self.0.is_some() => None,
            Call::Lock => {
                self.0 = Some(me);
                Some(Reply::Nothing)
            }
            Call::Unlock => Some(Reply::Truth(self.0.take_if(|owner| *owner == me).is_some())),
        }
    }

    fn describe(&self, _me: usize) -> String {
        match self.0 {
            Some(owner) => format!("thread {owner} holds the mutex"),
            None => "nobody holds the mutex".into(),
        }
    }

    fn renamed(&self, new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(Self(self.0.map(new)))
    }

    /// Thread 0 is careless. Because it also takes its turns, the refusal cannot depend on a thread's
    /// number, nor on who held the mutex last.
    fn usual(setup: Setup) -> Result<Script, String> {
        let lines = (0..setup.threads).map(|me| if me == 0 { CARELESS } else { CAREFUL });
        Ok(Script::new(0, lines))
    }

    fn random(dice: &mut Dice) -> Script {
        Script::new(
            0,
            (0..dice.crowd()).map(|_| dice.pick(&[CAREFUL, CARELESS])),
        )
    }
}

const CAREFUL: &str = "rest, lock, inside, unlock, repeat";
const CARELESS: &str = "rest, unlock, rest, lock, inside, unlock, repeat";
