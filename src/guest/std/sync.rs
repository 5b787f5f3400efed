//! The atomics and primitives of `std`, in forms that the grader can follow.

#[macro_use]
mod traits;

// A channel uses it even where the student gets the real one.
#[cfg_attr(real_arc, allow(dead_code))]
mod arc;
pub mod atomic;
mod barrier;
mod condvar;
pub mod mpsc;
mod mutex;
mod once;
mod rwlock;

#[cfg(real_arc)]
pub use std::sync::Arc;
#[cfg(unchecked)]
pub use std::sync::*;
pub use std::sync::{LockResult, PoisonError, TryLockError, TryLockResult, Weak};

#[cfg(not(real_arc))]
pub use arc::Arc;
pub use barrier::{Barrier, BarrierWaitResult};
pub use condvar::{Condvar, WaitTimeoutResult};
pub use mutex::{Mutex, MutexGuard};
pub use once::{LazyLock, Once, OnceLock};
pub use rwlock::{RwLock, RwLockReadGuard, RwLockWriteGuard};
