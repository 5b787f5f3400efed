//! Takes the processor back from a fiber that hangs, overflows its stack or aborts.
//!
//! The timer counts processor time, so a loaded machine does not make code look as if it hung. The
//! fiber can be dropped at any instruction because it holds none of the host's locks.

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicI32, AtomicU32, AtomicUsize, Ordering::Relaxed};

use libc::{c_int, c_void};

use super::{Ended, TICK_MILLIS, arch, suspend};

static STACK_START: AtomicUsize = AtomicUsize::new(0);
static STACK_END: AtomicUsize = AtomicUsize::new(0);
static TICKS: AtomicU32 = AtomicU32::new(0);
static LIMIT: AtomicU32 = AtomicU32::new(0);
/// The signal that ended the run, 0 for none, or [`OVERFLOW`].
static CAUSE: AtomicI32 = AtomicI32::new(0);
const OVERFLOW: c_int = -1;

const SIGNALS: [c_int; 6] = [libc::SIGPROF, libc::SIGSEGV, libc::SIGBUS, libc::SIGABRT, libc::SIGILL, libc::SIGTRAP];
const HANDLER_STACK: usize = 128 << 10;
/// A fault with the stack pointer this close to the stack's lower end is an overflow.
const NEAR_THE_END: usize = 128 << 10;

pub fn watch(stack: Range<usize>) -> io::Result<()> {
    STACK_START.store(stack.start, Relaxed);
    STACK_END.store(stack.end, Relaxed);
    let check = |status| if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) };
    let space = vec![0u8; HANDLER_STACK].leak();
    let alternate = libc::stack_t { ss_sp: space.as_mut_ptr().cast(), ss_flags: 0, ss_size: space.len() };
    let tick = libc::timeval { tv_sec: 0, tv_usec: (TICK_MILLIS * 1000) as _ };
    let timer = libc::itimerval { it_interval: tick, it_value: tick };
    // SAFETY: the structures are valid, the handler's stack is never freed, and the handler only
    // touches atomics and its context.
    unsafe {
        check(libc::sigaltstack(&alternate, std::ptr::null_mut()))?;
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handle as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESTART;
        for signal in SIGNALS {
            check(libc::sigaction(signal, &action, std::ptr::null_mut()))?;
        }
        check(libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()))
    }
}

pub fn begin(ticks: u32) {
    TICKS.store(0, Relaxed);
    LIMIT.store(ticks, Relaxed);
    CAUSE.store(0, Relaxed);
}

pub fn end() -> Ended {
    match CAUSE.load(Relaxed) {
        0 => Ended::Suspended { ticks: TICKS.load(Relaxed) },
        libc::SIGPROF => Ended::OutOfTime,
        OVERFLOW => Ended::StackOverflow,
        _ => Ended::Crashed,
    }
}

extern "C" fn handle(signal: c_int, _info: *mut libc::siginfo_t, context: *mut c_void) {
    let (start, end) = (STACK_START.load(Relaxed), STACK_END.load(Relaxed));
    // SAFETY: this is a signal handler with its own context, whose registers it may change. The
    // fiber's stack is mapped, and nothing on it is used again.
    unsafe {
        let (pc, sp) = arch::registers(context.cast());
        if !(start..=end).contains(&*sp) {
            if signal != libc::SIGPROF {
                // The fault is the host's own. It ends the process when it happens again.
                libc::signal(signal, libc::SIG_DFL);
            }
            return;
        }
        if signal == libc::SIGPROF && TICKS.fetch_add(1, Relaxed) < LIMIT.load(Relaxed) {
            return;
        }
        CAUSE.store(if *sp < start + NEAR_THE_END { OVERFLOW } else { signal }, Relaxed);
        *pc = abandon as *const () as usize;
        *sp = end - 16 - arch::ENTRY_OFFSET;
    }
}

extern "C" fn abandon() -> ! {
    loop {
        suspend();
    }
}
