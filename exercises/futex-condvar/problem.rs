//! A condition variable. The monitor around it is given: a count of items, under a mutex.

use std::cell::Cell;
use std::sync::atomic::Ordering::SeqCst;

use grade::spec::*;
use grade::sync::Semaphore;

/// Lets threads sleep until what a mutex protects has changed.
pub trait ConditionVariable: Sync {
    /// Creates one on which nobody waits.
    fn new() -> Self;
    /// Called with `mutex` locked. Unlocks it, sleeps until notified, and locks it again. It may also
    /// return for no reason.
    fn wait(&self, mutex: &CallersMutex);
    /// Wakes at least one of the threads that wait, if any does. The caller may or may not hold the mutex.
    fn notify_one(&self);
    /// Wakes all of them.
    fn notify_all(&self);
}

/// The mutex of the thread that calls [`ConditionVariable::wait`].
pub struct CallersMutex<'a> {
    free: &'a Semaphore,
    is_held: Cell<bool>,
}

impl<'a> CallersMutex<'a> {
    fn locked(free: &'a Semaphore) -> Self {
        free.wait();
        Self {
            free,
            is_held: Cell::new(true),
        }
    }

    /// Sleeps until the mutex is free, and takes it. One shared access.
    #[track_caller]
    pub fn lock(&self) {
        assert!(
            !self.is_held.replace(true),
            "this thread holds the mutex already"
        );
        self.free.wait();
    }

    /// One shared access.
    #[track_caller]
    pub fn unlock(&self) {
        assert!(
            self.is_held.replace(false),
            "this thread does not hold the mutex"
        );
        self.free.signal();
    }
}

problem! {
    impl ConditionVariable as Shelf for |setup, _me| {
        new();
        let mutex: Semaphore = given_semaphore(1);
        let items: Given = Given::new(0);
        AddOne => add_one = |condition| {
            let mutex = CallersMutex::locked(mutex);
            items.store(items.load(SeqCst) + 1, SeqCst);
            mutex.unlock();
            condition.notify_one();
        } { timing: Timing::AtStart, by: "producer" }
        Add(count: u8) => add = |condition| {
            let mutex = CallersMutex::locked(mutex);
            items.store(items.load(SeqCst) + u64::from(count), SeqCst);
            condition.notify_all();
            mutex.unlock();
        } { timing: Timing::AtStart, by: "producer" }
        Take => take = |condition| {
            take(condition, &CallersMutex::locked(mutex), items)
        } { timing: Timing::AtReturn, by: "consumer", done: "goes on" }
    }
}

/// Returns whether every `wait` came back with the mutex.
fn take(condition: &impl ConditionVariable, mutex: &CallersMutex, items: &Given) -> bool {
    while mutex.is_held.get() {
        if let Some(left) = items.load(SeqCst).checked_sub(1) {
            items.store(left, SeqCst);
            mutex.unlock();
            return true;
        }
        condition.wait(mutex);
    }
    false
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Shelf {
    items: usize,
}

impl Specification for Shelf {
    type Call = Call;

    fn new(_setup: Setup) -> Result<Self, String> {
        Ok(Self { items: 0 })
    }

    fn apply(&mut self, _me: usize, call: Call) -> Option<Reply> {
        match call {
            Call::AddOne => self.items += 1,
            Call::Add(count) => self.items += usize::from(count),
            Call::Take => {
                self.items = self.items.checked_sub(1)?;
                return Some(Reply::Any);
            }
        }
        Some(Reply::Nothing)
    }

    fn accept(&mut self, _me: usize, _call: Call, has_mutex: u64) -> Result<(), String> {
        match has_mutex {
            0 => Err("`wait` returns without having locked the mutex again".into()),
            _ => Ok(()),
        }
    }

    fn describe(&self, _me: usize) -> String {
        format!("the shelf holds {}", count(self.items, "item"))
    }

    fn renamed(&self, _new: &dyn Fn(usize) -> usize) -> Option<Self> {
        Some(self.clone())
    }

    fn usual(Setup { threads, .. }: Setup) -> Result<Script, String> {
        if !(2..=MAX_STAGES).contains(&threads) {
            return Err(format!("this problem has from 2 to {MAX_STAGES} threads"));
        }
        let mut lines = vec!["take".to_string(); threads];
        lines[0] = vec!["add_one"; threads - 1].join(", ");
        Ok(Script::new(0, lines))
    }

    fn random(dice: &mut Dice) -> Script {
        let crowd = dice.crowd();
        let mut lines = vec!["take, take".to_string(); crowd];
        lines.push(format!("add({crowd})"));
        lines.extend(
            (0..crowd)
                .step_by(8)
                .map(|given| vec!["add_one"; (crowd - given).min(8)].join(", ")),
        );
        Script::new(0, lines)
    }
}
