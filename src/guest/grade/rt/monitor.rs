//! A value that changes in single steps, which may wait for a change: what channels and `Once` are.

use std::panic::Location;
use std::sync::{Condvar, Mutex, PoisonError};

use super::super::abi::{Kind, Method, Type};
use super::machine::LONGEST_SLEEP;
use super::{Names, Protected, Shape, Step, Writer, modelled, parking};

pub struct Monitor<T> {
    lock: Mutex<()>,
    changed: Condvar,
    data: Protected<T>,
}

impl<T> Monitor<T> {
    pub const fn new(data: Protected<T>) -> Self {
        Self {
            lock: Mutex::new(()),
            changed: Condvar::new(),
            data,
        }
    }

    /// Tries `attempt` again after each change of the value, until it gives a result. It must take no step.
    #[track_caller]
    pub fn act<R>(&self, method: Method, attempt: impl FnMut(&mut T) -> Option<R>) -> R {
        let result = self.try_act(method, false, attempt);
        result.expect("only a timed wait ends without a result")
    }

    /// The same, but None if it is timed and the time is up, or if a `Peek` sees the first value.
    #[track_caller]
    pub fn try_act<R>(
        &self,
        method: Method,
        is_timed: bool,
        mut attempt: impl FnMut(&mut T) -> Option<R>,
    ) -> Option<R> {
        if !modelled() {
            return self.act_for_real(is_timed, attempt);
        }
        loop {
            let mut copy =
                (self.data).acquire_with(Kind::Act, method as u64, Location::caller())?;
            let result = attempt(&mut copy);
            let kind = match result {
                Some(_) => Kind::Set,
                None if is_timed => Kind::TimedAwait,
                None => Kind::Await,
            };
            let (_, timed_out) = copy.release_by(Step::new(kind, self.data.object()));
            if result.is_none() && self.data.holder.ty == Type::Channel {
                parking::lose_token();
            }
            if result.is_some() || timed_out || super::panicking() {
                return result;
            }
        }
    }

    fn act_for_real<R>(
        &self,
        is_timed: bool,
        mut attempt: impl FnMut(&mut T) -> Option<R>,
    ) -> Option<R> {
        let mut held = self.lock.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            // SAFETY: the lock is held.
            let result = attempt(&mut *unsafe { self.data.in_place(Location::caller()) });
            self.changed.notify_all();
            if result.is_some() {
                return result;
            } else if is_timed {
                drop(self.changed.wait_timeout(held, LONGEST_SLEEP));
                return None;
            }
            held = self
                .changed
                .wait(held)
                .unwrap_or_else(PoisonError::into_inner);
        }
    }
}

impl<T: Shape + Copy> Monitor<T> {
    pub const fn once(value: T) -> Self {
        Self::new(Protected::shaped(Type::Once, value))
    }

    /// The value as `new` left it or, on real threads, as it is now. This is no step.
    pub fn settled(&self) -> T {
        let _held = (!modelled()).then(|| self.lock.lock());
        // SAFETY: the lock is held, or no thread changes the value in place.
        *unsafe { self.data.in_place(Location::caller()) }
    }
}

impl<T: Shape> Shape for Monitor<T> {
    fn name(&self, names: &mut Names) {
        self.data.name(names);
    }

    fn save(&self, writer: &mut Writer) {
        self.data.save::<Self>(writer);
    }
}
