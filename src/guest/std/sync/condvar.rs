//! `std::sync::Condvar`, without the waits that need a clock.

use std::panic::Location;
use std::sync as real;
use std::sync::{LockResult, PoisonError};

use grade::abi::{Kind, Object, Type};
use grade::rt::{Names, Shape, Step, modelled, object};

use super::MutexGuard;

#[derive(Debug, Default)]
pub struct Condvar(real::Condvar);

impl Condvar {
    pub const fn new() -> Self {
        Self(real::Condvar::new())
    }

    #[track_caller]
    pub fn wait<'a, T>(&self, guard: MutexGuard<'a, T>) -> LockResult<MutexGuard<'a, T>> {
        let MutexGuard { contents, real } = guard;
        let Some(mut held) = real else {
            let site = Location::caller();
            let data = contents.release_with(Kind::CondWait, self.object(), site);
            return Ok(MutexGuard::acquire(data, site));
        };
        *held = self.0.wait(*held).unwrap_or_else(PoisonError::into_inner);
        Ok(MutexGuard {
            contents,
            real: Some(held),
        })
    }

    #[track_caller]
    pub fn wait_while<'a, T, F: FnMut(&mut T) -> bool>(
        &self,
        mut guard: MutexGuard<'a, T>,
        mut condition: F,
    ) -> LockResult<MutexGuard<'a, T>> {
        while condition(&mut guard) {
            guard = self.wait(guard)?;
        }
        Ok(guard)
    }

    #[track_caller]
    pub fn notify_one(&self) {
        if modelled() {
            Step::new(Kind::NotifyOne, self.object()).take();
        } else {
            self.0.notify_one();
        }
    }

    #[track_caller]
    pub fn notify_all(&self) {
        if modelled() {
            Step::new(Kind::NotifyAll, self.object()).take();
        } else {
            self.0.notify_all();
        }
    }

    fn object(&self) -> Object {
        object(self, Type::Condvar, 0)
    }
}

impl Shape for Condvar {
    fn name(&self, names: &mut Names) {
        names.object(self.object());
    }
}
