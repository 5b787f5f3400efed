//! The interface of the crate `atomic-wait`, on the futex of `grade::sync`.

use std::sync::atomic::AtomicU32;

use grade::sync::futex;

/// Sleeps if `atomic` is `value`. It may also return for no reason.
#[track_caller]
pub fn wait(atomic: &AtomicU32, value: u32) {
    futex::wait(atomic, value);
}

/// Wakes one of the threads that sleep on `atomic`, which may have been freed.
#[track_caller]
pub fn wake_one(atomic: *const AtomicU32) {
    futex::wake_at(atomic, false);
}

/// Wakes every thread that sleeps on `atomic`, which may have been freed.
#[track_caller]
pub fn wake_all(atomic: *const AtomicU32) {
    futex::wake_at(atomic, true);
}
