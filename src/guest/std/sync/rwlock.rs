//! `std::sync::RwLock`. Like a mutex, it is never poisoned.

use std::ops::DerefMut;
use std::panic::Location;
use std::sync as real;
use std::sync::{LockResult, PoisonError, TryLockError, TryLockResult};

use grade::abi::{Kind, Type};
use grade::rt::{Contents, Protected, modelled};

pub struct RwLock<T: ?Sized> {
    real: RealLock,
    data: Protected<T>,
}

// SAFETY: as for `Protected`. Readers share the value, so it has to be `Sync` too.
unsafe impl<T: ?Sized + Send + Sync> Sync for RwLock<T> {}

/// The lock of real threads. The oldest `std` that is supported cannot downgrade, so a writer also holds
/// `writers`, which keeps the others out while it changes one guard for the other.
struct RealLock {
    writers: real::Mutex<()>,
    lock: real::RwLock<()>,
}

type Reading<'a> = real::RwLockReadGuard<'a, ()>;

struct Writing<'a> {
    home: &'a RealLock,
    held: real::RwLockWriteGuard<'a, ()>,
    turn: real::MutexGuard<'a, ()>,
}

impl RealLock {
    fn read(&self) -> Reading<'_> {
        self.lock.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn try_read(&self) -> Option<Reading<'_>> {
        self.lock.try_read().ok()
    }

    fn write(&self) -> Writing<'_> {
        Writing {
            home: self,
            turn: self.writers.lock().unwrap_or_else(PoisonError::into_inner),
            held: self.lock.write().unwrap_or_else(PoisonError::into_inner),
        }
    }

    fn try_write(&self) -> Option<Writing<'_>> {
        Some(Writing {
            home: self,
            turn: self.writers.try_lock().ok()?,
            held: self.lock.try_write().ok()?,
        })
    }
}

impl<'a> Writing<'a> {
    fn downgrade(self) -> Reading<'a> {
        drop(self.held);
        let reading = self.home.read();
        drop(self.turn);
        reading
    }
}

/// Defines a guard, and the methods of the lock that return it.
macro_rules! guard {
    ($guard:ident($hold:ident): $lock:ident $kind:ident, $try_lock:ident $try_kind:ident) => {
        #[must_use = "if unused the RwLock will immediately unlock"]
        pub struct $guard<'a, T: ?Sized> {
            contents: Contents<'a, T>,
            /// As in a `MutexGuard`.
            _real: Option<Box<$hold<'a>>>,
        }

        impl<T: ?Sized> RwLock<T> {
            #[track_caller]
            pub fn $lock(&self) -> LockResult<$guard<'_, T>> {
                let held = (!modelled()).then(|| Box::new(self.real.$lock()));
                Ok($guard::new(self, Kind::$kind, held).expect("locking cannot fail"))
            }

            #[track_caller]
            pub fn $try_lock(&self) -> TryLockResult<$guard<'_, T>> {
                let mut held = None;
                if !modelled() {
                    let taken = self.real.$try_lock().ok_or(TryLockError::WouldBlock)?;
                    held = Some(Box::new(taken));
                }
                $guard::new(self, Kind::$try_kind, held).ok_or(TryLockError::WouldBlock)
            }
        }

        impl<'a, T: ?Sized> $guard<'a, T> {
            #[track_caller]
            fn new(lock: &'a RwLock<T>, kind: Kind, held: Option<Box<$hold<'a>>>) -> Option<Self> {
                let contents = match held {
                    // SAFETY: the guard holds the lock, and only a writer's can change the value.
                    Some(_) => unsafe { lock.data.in_place(Location::caller()) },
                    None => lock.data.acquire(kind, Location::caller())?,
                };
                Some(Self {
                    contents,
                    _real: held,
                })
            }
        }

        guard_traits!($guard);
    };
}

guard!(RwLockReadGuard(Reading): read ReadLock, try_read TryReadLock);
guard!(RwLockWriteGuard(Writing): write Lock, try_write TryLock);

impl<'a, T: ?Sized> RwLockWriteGuard<'a, T> {
    #[track_caller]
    pub fn downgrade(mut this: Self) -> RwLockReadGuard<'a, T> {
        this.contents.downgrade(Location::caller());
        RwLockReadGuard {
            contents: this.contents,
            _real: this._real.map(|held| Box::new(held.downgrade())),
        }
    }
}

impl<T: ?Sized> DerefMut for RwLockWriteGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.contents
    }
}

impl<T> RwLock<T> {
    pub const fn new(value: T) -> Self {
        Self {
            real: RealLock {
                writers: real::Mutex::new(()),
                lock: real::RwLock::new(()),
            },
            data: Protected::new(Type::RwLock, value),
        }
    }

    pub fn into_inner(self) -> LockResult<T> {
        Ok(self.data.into_inner())
    }
}

impl<T: ?Sized> RwLock<T> {
    pub fn is_poisoned(&self) -> bool {
        false
    }

    pub fn clear_poison(&self) {}

    pub fn get_mut(&mut self) -> LockResult<&mut T> {
        Ok(self.data.get_mut())
    }
}

lock_traits!(RwLock);
