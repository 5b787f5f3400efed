//! The fiber whose stack can be copied out and back. A process has one, always at the same address.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use corosensei::stack::{DefaultStack, Stack};

use super::{Ended, STACK_SIZE, arch, signals};

pub const SNAPSHOTS: bool = true;

static HOST_POINTER: AtomicUsize = AtomicUsize::new(0);
static FIBER_POINTER: AtomicUsize = AtomicUsize::new(0);

pub struct Fiber {
    stack: DefaultStack,
    /// How much of the stack is zeroed before a run, so that a new frame holds nothing of an old one.
    window: usize,
}

/// Returns control to the host. Only for code that runs on the fiber.
pub fn suspend() {
    // SAFETY: the fiber runs only inside `Fiber::resume`, which has stored the host's pointer.
    unsafe { arch::switch(FIBER_POINTER.as_ptr(), HOST_POINTER.load(Relaxed)) }
}

impl Fiber {
    pub fn new() -> std::io::Result<Self> {
        let fiber = Self { stack: DefaultStack::new(STACK_SIZE)?, window: 1024 };
        signals::watch(fiber.range())?;
        Ok(fiber)
    }

    /// The addresses of the stack, with its guard page.
    pub fn range(&self) -> Range<usize> {
        self.stack.limit().get()..self.stack.base().get()
    }

    /// Makes the next run call `entry`.
    pub fn prepare(&mut self, entry: extern "C" fn() -> !) {
        let mut frame = [0; arch::FRAME_WORDS];
        frame[arch::ENTRY_WORD] = entry as usize;
        self.load(frame.map(usize::to_ne_bytes).as_flattened());
    }

    /// Makes the next run continue from an earlier [`Fiber::image`].
    pub fn load(&mut self, image: &[u8]) {
        let top = self.range().end;
        let start = top - image.len();
        let clean = self.window.saturating_sub(image.len());
        // SAFETY: both the image and the window were measured on this stack, which is not running.
        unsafe {
            ((start - clean) as *mut u8).write_bytes(0, clean);
            (start as *mut u8).copy_from_nonoverlapping(image.as_ptr(), image.len());
        }
        FIBER_POINTER.store(start, Relaxed);
    }

    /// The live part of the suspended stack.
    pub fn image(&self) -> &[u8] {
        let start = FIBER_POINTER.load(Relaxed);
        // SAFETY: the pointer lies in the stack, which does not change while it is borrowed.
        unsafe { std::slice::from_raw_parts(start as *const u8, self.range().end - start) }
    }

    /// Whether the image reaches below what was zeroed. If so, the next run has a wider window.
    pub fn outgrew_window(&mut self) -> bool {
        let depth = self.image().len();
        let outgrew = depth > self.window;
        if outgrew {
            self.window = (depth + depth / 4).min(STACK_SIZE);
        }
        outgrew
    }

    /// Runs until [`suspend`], or for at most `ticks`.
    ///
    /// # Safety
    /// The fiber must be prepared, loaded or suspended, with the heap that belongs to that state.
    pub unsafe fn resume(&mut self, ticks: u32) -> Ended {
        signals::begin(ticks);
        // SAFETY: the caller vouches for the frame at the fiber's pointer.
        unsafe { arch::switch(HOST_POINTER.as_ptr(), FIBER_POINTER.load(Relaxed)) };
        signals::end()
    }
}
