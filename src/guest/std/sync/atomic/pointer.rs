//! `AtomicPtr`: an atomic address. What it leads to is the business of `grade::rt::nodes`.

use std::fmt;
use std::sync::atomic::{self as real, Ordering};

use grade::rt::{Names, Shape, Writer, nodes};

use super::Address;

#[repr(transparent)]
pub struct AtomicPtr<T>(real::AtomicPtr<T>);

type Outcome<T> = Result<*mut T, *mut T>;

fn outcome<T>(result: Result<usize, usize>) -> Outcome<T> {
    result.map(|old| old as _).map_err(|old| old as _)
}

impl<T> AtomicPtr<T> {
    pub const fn new(pointer: *mut T) -> Self {
        Self(real::AtomicPtr::new(pointer))
    }

    fn address(&self) -> &Address {
        // SAFETY: both are one atomic word.
        unsafe { &*std::ptr::from_ref(self).cast() }
    }

    #[track_caller]
    pub fn get_mut(&mut self) -> &mut *mut T {
        nodes::refuse_plain_access("get_mut");
        self.0.get_mut()
    }

    #[track_caller]
    pub fn into_inner(self) -> *mut T {
        nodes::refuse_plain_access("into_inner");
        self.0.into_inner()
    }

    #[track_caller]
    pub fn as_ptr(&self) -> *mut *mut T {
        nodes::refuse_plain_access("as_ptr");
        self.0.as_ptr()
    }

    #[track_caller]
    pub fn load(&self, order: Ordering) -> *mut T {
        self.address().load(order) as _
    }

    #[track_caller]
    pub fn store(&self, pointer: *mut T, order: Ordering) {
        self.address().store(pointer as _, order);
    }

    #[track_caller]
    pub fn swap(&self, pointer: *mut T, order: Ordering) -> *mut T {
        self.address().swap(pointer as _, order) as _
    }

    #[track_caller]
    pub fn compare_and_swap(&self, current: *mut T, new: *mut T, order: Ordering) -> *mut T {
        self.address()
            .compare_and_swap(current as _, new as _, order) as _
    }

    #[track_caller]
    pub fn compare_exchange(
        &self,
        current: *mut T,
        new: *mut T,
        success: Ordering,
        failure: Ordering,
    ) -> Outcome<T> {
        outcome(
            self.address()
                .compare_exchange(current as _, new as _, success, failure),
        )
    }

    #[track_caller]
    pub fn compare_exchange_weak(
        &self,
        current: *mut T,
        new: *mut T,
        success: Ordering,
        failure: Ordering,
    ) -> Outcome<T> {
        outcome(
            self.address()
                .compare_exchange_weak(current as _, new as _, success, failure),
        )
    }

    #[track_caller]
    pub fn fetch_update<F: FnMut(*mut T) -> Option<*mut T>>(
        &self,
        set: Ordering,
        fetch: Ordering,
        mut next: F,
    ) -> Outcome<T> {
        outcome(
            self.address()
                .fetch_update(set, fetch, |old| Some(next(old as _)? as _)),
        )
    }

    #[track_caller]
    pub fn try_update(
        &self,
        set: Ordering,
        fetch: Ordering,
        next: impl FnMut(*mut T) -> Option<*mut T>,
    ) -> Outcome<T> {
        self.fetch_update(set, fetch, next)
    }

    #[track_caller]
    pub fn update(
        &self,
        set: Ordering,
        fetch: Ordering,
        mut next: impl FnMut(*mut T) -> *mut T,
    ) -> *mut T {
        let (Ok(old) | Err(old)) = self.fetch_update(set, fetch, |old| Some(next(old)));
        old
    }

    #[track_caller]
    pub fn fetch_or(&self, bits: usize, order: Ordering) -> *mut T {
        self.address().fetch_or(bits, order) as _
    }

    #[track_caller]
    pub fn fetch_and(&self, bits: usize, order: Ordering) -> *mut T {
        self.address().fetch_and(bits, order) as _
    }

    #[track_caller]
    pub fn fetch_xor(&self, bits: usize, order: Ordering) -> *mut T {
        self.address().fetch_xor(bits, order) as _
    }
}

impl<T> Default for AtomicPtr<T> {
    fn default() -> Self {
        Self::new(std::ptr::null_mut())
    }
}

impl<T> From<*mut T> for AtomicPtr<T> {
    fn from(pointer: *mut T) -> Self {
        Self::new(pointer)
    }
}

impl<T> fmt::Debug for AtomicPtr<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Pointer::fmt(&self.load(Ordering::SeqCst), f)
    }
}

impl<T> fmt::Pointer for AtomicPtr<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl<T: Shape> Shape for AtomicPtr<T> {
    fn declare() {
        nodes::declare::<T>();
    }

    fn name(&self, names: &mut Names) {
        Self::declare();
        self.address().name(names);
    }

    fn save(&self, writer: &mut Writer) {
        writer.object::<Self>(self.address().object().initial);
    }
}
