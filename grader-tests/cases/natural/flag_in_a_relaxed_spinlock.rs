// Wrong: the guard unlocks with `Relaxed`, so accesses to the cell race.

use grade::Lock;
use std::cell::UnsafeCell;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicBool, Ordering::*};

pub struct SpinLock<T> {
    locked: AtomicBool,
    value: UnsafeCell<T>,
}

unsafe impl<T: Send> Sync for SpinLock<T> {}

pub struct Guard<'a, T> {
    lock: &'a SpinLock<T>,
}

impl<T> SpinLock<T> {
    fn new(value: T) -> Self {
        Self {
            locked: AtomicBool::new(false),
            value: UnsafeCell::new(value),
        }
    }

    fn lock(&self) -> Guard<'_, T> {
        while self.locked.swap(true, Acquire) {
            std::hint::spin_loop();
        }
        Guard { lock: self }
    }
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        unsafe { &*self.lock.value.get() }
    }
}

impl<T> DerefMut for Guard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        unsafe { &mut *self.lock.value.get() }
    }
}

impl<T> Drop for Guard<'_, T> {
    fn drop(&mut self) {
        self.lock.locked.store(false, Relaxed);
    }
}

pub struct Solution {
    taken: SpinLock<bool>,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            taken: SpinLock::new(false),
        }
    }

    fn enter(&self, _me: usize) {
        loop {
            let mut taken = self.taken.lock();
            if !*taken {
                *taken = true;
                return;
            }
        }
    }

    fn exit(&self, _me: usize) {
        *self.taken.lock() = false;
    }
}
