//! Takes the processor back from a fiber that hangs, overflows its stack or crashes.
//!
//! The operating system interrupts the thread, and [`redirect`] says where it goes on. Ticks count
//! processor time, so a loaded machine does not make code look as if it hung. The fiber can be dropped
//! at any instruction because it holds none of the host's locks.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicUsize, Ordering::Relaxed};

use super::{Ended, arch, suspend};

/// With the stack pointer this close to the stack's lower end, whatever stops a run is an overflow.
const NEAR_THE_END: usize = 128 << 10;
/// What [`abandon`] finds above its stack pointer: more than any calling convention lets it write to.
const HEADROOM: usize = 64;

static STACK_START: AtomicUsize = AtomicUsize::new(0);
static STACK_END: AtomicUsize = AtomicUsize::new(0);
static TICKS: AtomicU32 = AtomicU32::new(0);
static LIMIT: AtomicU32 = AtomicU32::new(0);
/// The [`Interruption`] that ended the run, or 0.
static CAUSE: AtomicU8 = AtomicU8::new(0);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interruption {
    Tick = 1,
    Overflow,
    Fault,
}

/// Where an interrupted thread goes on.
pub struct Landing {
    pub program_counter: usize,
    pub stack_pointer: usize,
}

/// Names the fiber's stack. Code that runs on any other is left alone.
pub fn cover(stack: Range<usize>) {
    STACK_START.store(stack.start, Relaxed);
    STACK_END.store(stack.end, Relaxed);
}

pub fn begin(ticks: u32) {
    TICKS.store(0, Relaxed);
    LIMIT.store(ticks, Relaxed);
    CAUSE.store(0, Relaxed);
}

/// Gives the run that is under way another limit.
pub fn allow(ticks: u32) {
    LIMIT.store(ticks, Relaxed);
}

pub fn end() -> Ended {
    match CAUSE.load(Relaxed) {
        0 => Ended::Suspended {
            ticks: TICKS.load(Relaxed),
        },
        cause if cause == Interruption::Tick as u8 => Ended::OutOfTime,
        cause if cause == Interruption::Overflow as u8 => Ended::StackOverflow,
        _ => Ended::Crashed,
    }
}

/// Ends the run, unless the host was interrupted or the fiber has time left. It touches only atomics,
/// so a signal handler may call it.
pub fn redirect(mut cause: Interruption, stack_pointer: usize) -> Option<Landing> {
    let (start, end) = (STACK_START.load(Relaxed), STACK_END.load(Relaxed));
    if !(start..=end).contains(&stack_pointer) {
        return None;
    }
    if cause == Interruption::Tick && TICKS.fetch_add(1, Relaxed) < LIMIT.load(Relaxed) {
        return None;
    }
    if stack_pointer < start + NEAR_THE_END {
        cause = Interruption::Overflow;
    }
    // The first cause counts: a tick can fall between a fault and the return to the host.
    let _ = CAUSE.compare_exchange(0, cause as u8, Relaxed, Relaxed);
    Some(Landing {
        program_counter: abandon as *const () as usize,
        stack_pointer: end - HEADROOM - arch::ENTRY_OFFSET,
    })
}

extern "C" fn abandon() -> ! {
    loop {
        suspend();
    }
}
