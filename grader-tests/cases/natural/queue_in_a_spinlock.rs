// Wrong: a guard over an `UnsafeCell` keeps the queue safe, but a waiter that polls it can keep the first in line from ever getting the spinlock.

use grade::Lock;
use std::cell::UnsafeCell;
use std::collections::VecDeque;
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
        self.lock.locked.store(false, Release);
    }
}

pub struct Solution {
    queue: SpinLock<VecDeque<usize>>,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            queue: SpinLock::new(VecDeque::new()),
        }
    }

    fn enter(&self, me: usize) {
        self.queue.lock().push_back(me);
        while self.queue.lock().front() != Some(&me) {
            std::thread::yield_now();
        }
    }

    fn exit(&self, _me: usize) {
        self.queue.lock().pop_front();
    }
}
