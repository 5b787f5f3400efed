//! Atomics, mutexes and condition variables that the grader can follow, and nothing else.

#[cfg(not(real_arc))]
mod arc;
pub mod atomic;
mod condvar;
mod mutex;

#[cfg(unchecked)]
pub use std::sync::*;
#[cfg(real_arc)]
pub use std::sync::{Arc, Weak};
pub use std::sync::{LockResult, PoisonError, TryLockError, TryLockResult};

#[cfg(not(real_arc))]
pub use arc::Arc;
pub use condvar::Condvar;
pub use mutex::{Mutex, MutexGuard};
