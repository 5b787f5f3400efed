//! `std::sync::Mutex`. A panic ends the whole run, so it is never poisoned.

use std::ops::DerefMut;
use std::panic::Location;
use std::sync as real;
use std::sync::{LockResult, PoisonError, TryLockError, TryLockResult};

use grade::abi::{Kind, Type};
use grade::rt::{Contents, Protected, Site, modelled};

pub struct Mutex<T: ?Sized> {
    real: real::Mutex<()>,
    data: Protected<T>,
}

#[must_use = "if unused the Mutex will immediately unlock"]
pub struct MutexGuard<'a, T: ?Sized> {
    pub(super) contents: Contents<'a, T>,
    /// A real thread's hold on the lock, which is dropped after `contents`. It is boxed to keep the
    /// unused bytes of `None` out of a modelled thread's state.
    pub(super) real: Option<Box<real::MutexGuard<'a, ()>>>,
}

impl<T> Mutex<T> {
    pub const fn new(value: T) -> Self {
        Self {
            real: real::Mutex::new(()),
            data: Protected::new(Type::StdMutex, value),
        }
    }

    pub fn into_inner(self) -> LockResult<T> {
        Ok(self.data.into_inner())
    }
}

impl<T: ?Sized> Mutex<T> {
    #[track_caller]
    pub fn lock(&self) -> LockResult<MutexGuard<'_, T>> {
        if modelled() {
            return Ok(MutexGuard::acquire(&self.data, Location::caller()));
        }
        let held = self.real.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(self.guard(held))
    }

    #[track_caller]
    pub fn try_lock(&self) -> TryLockResult<MutexGuard<'_, T>> {
        let guard = if modelled() {
            let contents = self.data.acquire(Kind::TryLock, Location::caller());
            contents.map(MutexGuard::modelled)
        } else {
            self.real.try_lock().ok().map(|held| self.guard(held))
        };
        guard.ok_or(TryLockError::WouldBlock)
    }

    fn guard<'a>(&'a self, held: real::MutexGuard<'a, ()>) -> MutexGuard<'a, T> {
        MutexGuard {
            // SAFETY: the guard holds the lock, and lets go of it after the contents.
            contents: unsafe { self.data.in_place(Location::caller()) },
            real: Some(Box::new(held)),
        }
    }

    pub fn is_poisoned(&self) -> bool {
        false
    }

    pub fn clear_poison(&self) {}

    pub fn get_mut(&mut self) -> LockResult<&mut T> {
        Ok(self.data.get_mut())
    }
}

impl<'a, T: ?Sized> MutexGuard<'a, T> {
    pub(super) fn acquire(data: &'a Protected<T>, site: Site) -> Self {
        Self::modelled(data.acquire(Kind::Lock, site).expect("locking cannot fail"))
    }

    fn modelled(contents: Contents<'a, T>) -> Self {
        Self {
            contents,
            real: None,
        }
    }
}

lock_traits!(Mutex);
guard_traits!(MutexGuard);

impl<T: ?Sized> DerefMut for MutexGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.contents
    }
}
