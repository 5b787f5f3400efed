//! `std::sync::RwLock`. Like a mutex, it is never poisoned.

use std::marker::PhantomData;
use std::ops::DerefMut;
use std::panic::Location;
use std::sync as real;
use std::sync::{LockResult, PoisonError, TryLockError, TryLockResult};

use grade::abi::{Kind, Type};
use grade::rt::{Contents, Protected, modelled};

pub struct RwLock<T> {
    real: real::RwLock<()>,
    data: Protected<T>,
    /// Readers share the value, so it has to be `Sync` too.
    shared: PhantomData<T>,
}

/// Defines a guard, and the methods of the lock that return it.
macro_rules! guard {
    ($guard:ident: $lock:ident $kind:ident, $try_lock:ident $try_kind:ident) => {
        #[must_use = "if unused the RwLock will immediately unlock"]
        pub struct $guard<'a, T> {
            contents: Contents<'a, T>,
            /// As in a `MutexGuard`.
            _real: Option<Box<real::$guard<'a, ()>>>,
        }

        impl<T> RwLock<T> {
            #[track_caller]
            pub fn $lock(&self) -> LockResult<$guard<'_, T>> {
                let held = (!modelled())
                    .then(|| self.real.$lock().unwrap_or_else(PoisonError::into_inner));
                Ok($guard::new(self, Kind::$kind, held).expect("locking cannot fail"))
            }

            #[track_caller]
            pub fn $try_lock(&self) -> TryLockResult<$guard<'_, T>> {
                let held = (!modelled()).then(|| self.real.$try_lock());
                let held = held.transpose().map_err(|_| TryLockError::WouldBlock)?;
                $guard::new(self, Kind::$try_kind, held).ok_or(TryLockError::WouldBlock)
            }
        }

        impl<'a, T> $guard<'a, T> {
            #[track_caller]
            fn new(
                lock: &'a RwLock<T>,
                kind: Kind,
                held: Option<real::$guard<'a, ()>>,
            ) -> Option<Self> {
                let contents = match held {
                    // SAFETY: the guard holds the lock, and only a writer's can change the value.
                    Some(_) => unsafe { lock.data.in_place(Location::caller()) },
                    None => lock.data.acquire(kind, Location::caller())?,
                };
                Some(Self {
                    contents,
                    _real: held.map(Box::new),
                })
            }
        }

        guard_traits!($guard);
    };
}

guard!(RwLockReadGuard: read ReadLock, try_read TryReadLock);
guard!(RwLockWriteGuard: write Lock, try_write TryLock);

impl<T> DerefMut for RwLockWriteGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.contents
    }
}

impl<T> RwLock<T> {
    pub const fn new(value: T) -> Self {
        Self {
            real: real::RwLock::new(()),
            data: Protected::new(Type::RwLock, value),
            shared: PhantomData,
        }
    }

    pub fn is_poisoned(&self) -> bool {
        false
    }

    pub fn clear_poison(&self) {}

    pub fn get_mut(&mut self) -> LockResult<&mut T> {
        Ok(self.data.get_mut())
    }

    pub fn into_inner(self) -> LockResult<T> {
        Ok(self.data.into_inner())
    }
}

lock_traits!(RwLock);
