//! `std::cell`, with an `UnsafeCell` that the grader can follow: see `grade::rt::plain`.

pub use std::cell::*;
use std::fmt;
use std::marker::PhantomData;
use std::panic::Location;

use grade::abi::Type;
use grade::rt::{Names, Protected, Shape, Writer, plain};

pub struct UnsafeCell<T: ?Sized> {
    /// Like the real one, it is not `Sync`.
    unshared: PhantomData<Cell<()>>,
    data: Protected<T>,
}

impl<T> UnsafeCell<T> {
    pub const fn new(value: T) -> Self {
        Self {
            unshared: PhantomData,
            data: Protected::new(Type::Shared, value),
        }
    }

    #[track_caller]
    pub fn into_inner(self) -> T {
        plain::refuse_if_shared(&self.data, "into_inner");
        self.data.into_value()
    }
}

impl<T: ?Sized> UnsafeCell<T> {
    #[track_caller]
    pub fn get(&self) -> *mut T {
        plain::access(&self.data, Location::caller())
    }

    #[track_caller]
    pub fn get_mut(&mut self) -> &mut T {
        plain::refuse_if_shared(&self.data, "get_mut");
        // SAFETY: nobody else has the cell.
        unsafe { &mut *self.data.as_ptr() }
    }
}

impl<T: Default> Default for UnsafeCell<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T> From<T> for UnsafeCell<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T: ?Sized> fmt::Debug for UnsafeCell<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("UnsafeCell").finish_non_exhaustive()
    }
}

impl<T: Shape> Shape for UnsafeCell<T> {
    fn name(&self, names: &mut Names) {
        plain::name(&self.data, names);
    }

    fn save(&self, writer: &mut Writer) {
        plain::save::<T, Self>(&self.data, writer);
    }
}
