//! The fiber for platforms without snapshots: a plain coroutine, whose stack has no image.

use std::ops::Range;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use corosensei::stack::{DefaultStack, Stack};
use corosensei::{Coroutine, Yielder};

use super::{Ended, STACK_SIZE};

pub const SNAPSHOTS: bool = false;

static YIELDER: AtomicPtr<Yielder<(), ()>> = AtomicPtr::new(std::ptr::null_mut());

pub struct Fiber {
    range: Range<usize>,
    /// None only while it is being replaced.
    coroutine: Option<Coroutine<(), (), ()>>,
}

/// Returns control to the host. Only for code that runs on the fiber.
pub fn suspend() {
    // SAFETY: the running coroutine stored its yielder, which lives as long as it does.
    unsafe { (*YIELDER.load(Relaxed)).suspend(()) }
}

impl Fiber {
    pub fn new() -> std::io::Result<Self> {
        let stack = DefaultStack::new(STACK_SIZE)?;
        let range = stack.limit().get()..stack.base().get();
        Ok(Self { range, coroutine: Some(Coroutine::with_stack(stack, |_, ()| {})) })
    }

    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    pub fn prepare(&mut self, entry: extern "C" fn() -> !) {
        self.coroutine = self.take_stack().map(|stack| {
            Coroutine::with_stack(stack, move |yielder: &Yielder<(), ()>, ()| {
                YIELDER.store(std::ptr::from_ref(yielder).cast_mut(), Relaxed);
                entry()
            })
        });
    }

    fn take_stack(&mut self) -> Option<DefaultStack> {
        let mut old = self.coroutine.take()?;
        // SAFETY: nothing outside the stack refers to it, and all that it owns is in the local heap,
        // which is reset with it.
        unsafe { old.force_reset() };
        Some(old.into_stack())
    }

    pub fn load(&mut self, _image: &[u8]) {}

    pub fn image(&self) -> &[u8] {
        &[]
    }

    pub fn outgrew_window(&mut self) -> bool {
        false
    }

    /// # Safety
    /// The fiber must be prepared or suspended, with the heap that belongs to that state.
    pub unsafe fn resume(&mut self, _ticks: u32) -> Ended {
        self.coroutine.as_mut().map(|coroutine| coroutine.resume(()));
        Ended::Suspended { ticks: 0 }
    }
}

impl Drop for Fiber {
    fn drop(&mut self) {
        self.take_stack();
    }
}
