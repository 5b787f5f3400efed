//! What `thread_local!` declares.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::thread::AccessError;

use grade::rt::{Names, Reader, ThreadLocal, Writer};

pub struct LocalKey<T: 'static>(ThreadLocal<T>);

impl<T> LocalKey<T> {
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        initial: fn() -> T,
        walk: fn(&T, &mut Names),
        save: fn(&T, &mut Writer),
        load: fn(&mut Reader) -> T,
    ) -> Self {
        Self(ThreadLocal::new(name, initial, walk, save, load))
    }

    #[track_caller]
    pub fn with<F: FnOnce(&T) -> R, R>(&'static self, action: F) -> R {
        self.0.with(action)
    }

    /// The grader's threads never end, so the value is always there.
    #[track_caller]
    pub fn try_with<F: FnOnce(&T) -> R, R>(&'static self, action: F) -> Result<R, AccessError> {
        Ok(self.with(action))
    }
}

impl<T> fmt::Debug for LocalKey<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("LocalKey").finish_non_exhaustive()
    }
}

impl<T> LocalKey<Cell<T>> {
    #[track_caller]
    pub fn get(&'static self) -> T
    where
        T: Copy,
    {
        self.with(Cell::get)
    }

    #[track_caller]
    pub fn set(&'static self, value: T) {
        self.replace(value);
    }

    #[track_caller]
    pub fn replace(&'static self, value: T) -> T {
        self.with(|cell| cell.replace(value))
    }

    #[track_caller]
    pub fn take(&'static self) -> T
    where
        T: Default,
    {
        self.with(Cell::take)
    }
}

impl<T> LocalKey<RefCell<T>> {
    #[track_caller]
    pub fn with_borrow<F: FnOnce(&T) -> R, R>(&'static self, action: F) -> R {
        self.with(|cell| action(&cell.borrow()))
    }

    #[track_caller]
    pub fn with_borrow_mut<F: FnOnce(&mut T) -> R, R>(&'static self, action: F) -> R {
        self.with(|cell| action(&mut cell.borrow_mut()))
    }

    #[track_caller]
    pub fn set(&'static self, value: T) {
        self.replace(value);
    }

    #[track_caller]
    pub fn replace(&'static self, value: T) -> T {
        self.with(|cell| cell.replace(value))
    }

    #[track_caller]
    pub fn take(&'static self) -> T
    where
        T: Default,
    {
        self.with(RefCell::take)
    }
}
