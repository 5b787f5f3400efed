//! A stack of its own for the student's code, which can be left in the middle of a call.
//!
//! Where [`SNAPSHOTS`] holds, the stack can also be copied out and back, and code that hangs or
//! overflows it is abandoned by a signal. Elsewhere, and with the feature `portable`, a state is
//! reached again by replay, and such code ends the worker.

/// Compiles the first items where `fiber/arch.rs` has an implementation, and the others elsewhere.
macro_rules! select {
    ($condition:meta; { $($native:item)* } else { $($portable:item)* }) => {
        $(#[cfg($condition)] $native)*
        $(#[cfg(not($condition))] $portable)*
    };
}

select! {
    all(
        any(target_os = "linux", target_os = "macos"),
        any(target_arch = "x86_64", target_arch = "aarch64"),
        not(feature = "portable"),
    );
    {
        #[path = "fiber/arch.rs"]
        mod arch;
        #[path = "fiber/native.rs"]
        mod native;
        #[path = "fiber/signals.rs"]
        mod signals;
        pub use native::{Fiber, SNAPSHOTS, suspend};
    } else {
        #[path = "fiber/portable.rs"]
        mod portable;
        pub use portable::{Fiber, SNAPSHOTS, suspend};
    }
}

/// As large as a main thread's stack, so that `new` can build large arrays.
const STACK_SIZE: usize = 8 << 20;

/// The length of a tick of processor time, in which patience is counted.
pub const TICK_MILLIS: u32 = 10;

/// How a run of the fiber ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "portable", allow(dead_code))]
pub enum Ended {
    Suspended { ticks: u32 },
    OutOfTime,
    StackOverflow,
    Crashed,
}
