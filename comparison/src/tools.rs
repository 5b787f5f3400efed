//! The locks, compiled once for each set of atomics.

/// The items of a `tool` module other than the atomics of the lock.
macro_rules! threads_of {
    ($tool:ident) => {
        pub use ::$tool::sync::atomic::Ordering;
        pub use ::$tool::thread::yield_now;

        pub struct Threads(::$tool::sync::atomic::AtomicIsize);

        impl crate::workload::Tool for Threads {
            fn new() -> Self {
                Self(::$tool::sync::atomic::AtomicIsize::new(0))
            }

            fn count(&self, change: isize) -> isize {
                self.0.fetch_add(change, Ordering::Relaxed)
            }

            fn spawn(body: impl FnOnce() + Send + 'static) -> impl FnOnce() {
                let thread = ::$tool::thread::spawn(body);
                || thread.join().unwrap()
            }
        }
    };
}

pub mod shuttle {
    mod tool {
        pub use ::shuttle::sync::atomic::{AtomicBool, AtomicUsize};
        threads_of!(shuttle);
    }
    include!(concat!(env!("OUT_DIR"), "/cases.rs"));
}

pub mod loom {
    mod tool {
        pub use ::loom::sync::atomic::{AtomicBool, AtomicUsize};
        threads_of!(loom);
    }
    include!(concat!(env!("OUT_DIR"), "/cases.rs"));
}

/// Loom treats a `SeqCst` access as `AcqRel` but supports `SeqCst` fences, so here one follows each
/// access. A store is made a swap, without which a loop on `swap` can miss it for ever.
pub mod fenced_loom {
    mod tool {
        threads_of!(loom);

        macro_rules! fenced {
            ($atomic:ident, $value:ty, $($method:ident($($name:ident: $type:ty),*) -> $result:ty;)*) => {
                pub struct $atomic(::loom::sync::atomic::$atomic);

                impl $atomic {
                    pub fn new(value: $value) -> Self {
                        Self(::loom::sync::atomic::$atomic::new(value))
                    }

                    pub fn store(&self, new: $value, order: Ordering) {
                        self.swap(new, order);
                    }

                    $(pub fn $method(&self, $($name: $type),*) -> $result {
                        let result = self.0.$method($($name),*);
                        ::loom::sync::atomic::fence(Ordering::SeqCst);
                        result
                    })*
                }
            };
        }

        fenced! { AtomicBool, bool,
            load(order: Ordering) -> bool;
            swap(new: bool, order: Ordering) -> bool;
            compare_exchange(old: bool, new: bool, success: Ordering, failure: Ordering) -> Result<bool, bool>;
        }

        fenced! { AtomicUsize, usize,
            load(order: Ordering) -> usize;
            swap(new: usize, order: Ordering) -> usize;
            fetch_add(operand: usize, order: Ordering) -> usize;
            fetch_sub(operand: usize, order: Ordering) -> usize;
        }
    }
    include!(concat!(env!("OUT_DIR"), "/cases.rs"));
}
