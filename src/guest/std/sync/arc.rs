//! An `Arc` whose count is no hidden shared variable.
//!
//! What `new` created lives for the whole run, so modelled threads copy pointers to it without counting.
//! The same goes for a value with atomics or primitives in it that a call creates, which becomes a node.
//! Code that needs more than is here, such as the count or `Arc<dyn Trait>`, gets the real `Arc`.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::sync::Arc as Real;

use grade::rt::nodes::{self, Candidate};
use grade::rt::{Names, Reader, Shape, Writer, identity, modelled};

pub struct Arc<T: ?Sized> {
    real: ManuallyDrop<Real<T>>,
    /// 1 if a modelled thread created it. A whole word, so that there is no padding.
    private: usize,
}

impl<T> Arc<T> {
    #[track_caller]
    pub fn new(value: T) -> Self {
        let candidate = modelled().then(|| Candidate::of(&value)).flatten();
        let Some(node) = candidate.filter(|it| it.survey().objects) else {
            return Self::counted(value);
        };
        let address = node.share();
        std::mem::forget(value);
        // SAFETY: the host has made a copy of the value there.
        unsafe { Self::uncounted(address) }
    }

    fn counted(value: T) -> Self {
        Self::wrap(Real::new(value))
    }

    /// # Safety
    /// A `T` must stay at the address for as long as any thread knows of it.
    unsafe fn uncounted(address: usize) -> Self {
        Self {
            // SAFETY: only the value is ever reached through this pointer, and never its counts.
            real: ManuallyDrop::new(unsafe { Real::from_raw(address as *const T) }),
            private: 0,
        }
    }
}

impl<T: ?Sized> Arc<T> {
    fn wrap(real: Real<T>) -> Self {
        Self {
            real: ManuallyDrop::new(real),
            private: modelled().into(),
        }
    }

    fn counts(this: &Self) -> bool {
        this.private != 0 || !modelled()
    }

    pub fn as_ptr(this: &Self) -> *const T {
        Real::as_ptr(&this.real)
    }

    pub fn ptr_eq(this: &Self, other: &Self) -> bool {
        Real::ptr_eq(&this.real, &other.real)
    }
}

impl<T: ?Sized> Clone for Arc<T> {
    fn clone(&self) -> Self {
        if Self::counts(self) {
            return Self::wrap(Real::clone(&self.real));
        }
        // SAFETY: the copy is not counted when it is dropped either, and the original is never freed.
        unsafe { std::ptr::read(self) }
    }
}

impl<T: ?Sized> Drop for Arc<T> {
    fn drop(&mut self) {
        if Self::counts(self) {
            // SAFETY: it is not used again.
            unsafe { ManuallyDrop::drop(&mut self.real) };
        }
    }
}

impl<T: Shape> Arc<T> {
    fn load_private(reader: &mut Reader) -> Self {
        let address = identity::load(reader);
        let value = T::load(reader);
        if !identity::is_held(address) {
            return identity::allocate_at(address, value, Self::counted);
        }
        // SAFETY: `save` wrote the address of an `Arc<T>`, and this thread still holds a clone of it.
        unsafe {
            Real::increment_strong_count(address as *const T);
            Self::wrap(Real::from_raw(address as *const T))
        }
    }
}

impl<T: Shape> Shape for Arc<T> {
    fn declare() {
        nodes::declare::<T>();
    }

    fn name(&self, names: &mut Names) {
        Self::declare();
        Real::name(&self.real, names);
    }

    /// A thread's own value travels as a copy, and one that is not counted as its address.
    fn save(&self, writer: &mut Writer) {
        if self.private != 0 {
            writer.hidden(0);
            identity::save(&**self, writer);
            T::save(self, writer);
        } else {
            writer.hidden(1);
            writer.pointer(Real::as_ptr(&self.real) as usize);
        }
    }

    fn load(reader: &mut Reader) -> Self {
        if reader.hidden() == 0 {
            return Self::load_private(reader);
        }
        // SAFETY: `save` wrote the address of such a value, and the mutex has known of it since.
        unsafe { Self::uncounted(reader.number() as usize) }
    }
}

impl<T: Shape> Shape for Arc<[T]> {
    fn name(&self, names: &mut Names) {
        Shape::name(&*self.real, names);
    }
}

impl<T: ?Sized> Deref for Arc<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.real
    }
}

impl<T: ?Sized> AsRef<T> for Arc<T> {
    fn as_ref(&self) -> &T {
        self
    }
}

impl<T: ?Sized> Borrow<T> for Arc<T> {
    fn borrow(&self) -> &T {
        self
    }
}

impl<T: Default> Default for Arc<T> {
    #[track_caller]
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T> From<T> for Arc<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

/// Implements conversions as the real `Arc` does them.
macro_rules! conversions {
    ($([$($parameter:tt)*] $from:ty => $to:ty;)*) => {$(
        impl<$($parameter)*> From<$from> for Arc<$to> {
            fn from(value: $from) -> Self {
                Self::wrap(value.into())
            }
        }
    )*};
}

conversions! {
    [T: ?Sized] Box<T> => T;
    [T] Vec<T> => [T];
    [T, const N: usize] [T; N] => [T];
    [T: Clone] &[T] => [T];
    [T: Clone] &mut [T] => [T];
    [] &str => str;
    [] String => str;
}

impl<T> Default for Arc<[T]> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl Default for Arc<str> {
    fn default() -> Self {
        "".into()
    }
}

impl<T> FromIterator<T> for Arc<[T]> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::wrap(Real::from_iter(items))
    }
}

impl<T: ?Sized + fmt::Debug> fmt::Debug for Arc<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl<T: ?Sized + fmt::Display> fmt::Display for Arc<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl<T: ?Sized> fmt::Pointer for Arc<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Pointer::fmt(&Self::as_ptr(self), f)
    }
}

impl<T: ?Sized + PartialEq> PartialEq for Arc<T> {
    fn eq(&self, other: &Self) -> bool {
        T::eq(self, other)
    }
}

impl<T: ?Sized + Eq> Eq for Arc<T> {}

impl<T: ?Sized + PartialOrd> PartialOrd for Arc<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        T::partial_cmp(self, other)
    }
}

impl<T: ?Sized + Ord> Ord for Arc<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        T::cmp(self, other)
    }
}

impl<T: ?Sized + Hash> Hash for Arc<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        T::hash(self, state);
    }
}
