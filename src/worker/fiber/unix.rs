//! The fiber on Linux and macOS: a mapped stack, and signals for its ticks and its faults.

use std::io;
use std::ops::Range;
use std::ptr::null_mut;

use libc::{c_int, c_void};

use super::TICK_MILLIS;
use super::rescue::{self, Interruption};

/// A whole number of pages of 4, 16 or 64 KiB.
const GUARD: usize = 64 << 10;
/// The least that macOS accepts is 32 KiB.
const HANDLER_STACK: usize = 128 << 10;
/// Touching a guard page raises `SIGSEGV` on Linux, and `SIGBUS` on macOS.
const SIGNALS: [c_int; 6] = [
    libc::SIGPROF,
    libc::SIGSEGV,
    libc::SIGBUS,
    libc::SIGABRT,
    libc::SIGILL,
    libc::SIGTRAP,
];

/// It lasts as long as the process.
pub struct Stack(Range<usize>);

impl Stack {
    pub fn new(size: usize) -> io::Result<Self> {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: the mapping is new, and the guard is a part of it.
        unsafe {
            let start = libc::mmap(null_mut(), GUARD + size, access, kind, -1, 0);
            if start == libc::MAP_FAILED {
                return Err(io::Error::last_os_error());
            }
            check(libc::mprotect(start, GUARD, libc::PROT_NONE))?;
            Ok(Self(start as usize..start as usize + GUARD + size))
        }
    }

    pub fn range(&self) -> Range<usize> {
        self.0.clone()
    }
}

/// Sends the calling thread's ticks and faults to [`rescue`].
pub fn watch() -> io::Result<()> {
    let space = vec![0u8; HANDLER_STACK].leak();
    let alternate = libc::stack_t {
        ss_sp: space.as_mut_ptr().cast(),
        ss_flags: 0,
        ss_size: space.len(),
    };
    let tick = libc::timeval {
        tv_sec: 0,
        tv_usec: (TICK_MILLIS * 1000) as _,
    };
    let timer = libc::itimerval {
        it_interval: tick,
        it_value: tick,
    };
    // SAFETY: the structures are valid, the handler's stack is never freed, and the handler only
    // touches atomics and its context.
    unsafe {
        check(libc::sigaltstack(&alternate, null_mut()))?;
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handle as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESTART;
        for signal in SIGNALS {
            check(libc::sigaction(signal, &action, null_mut()))?;
        }
        // A process inherits the signals that its parent blocks.
        let mut none = std::mem::zeroed();
        libc::sigemptyset(&mut none);
        libc::pthread_sigmask(libc::SIG_SETMASK, &none, null_mut());
        check(libc::setitimer(libc::ITIMER_PROF, &timer, null_mut()))
    }
}

fn check(status: c_int) -> io::Result<()> {
    match status {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

extern "C" fn handle(signal: c_int, _info: *mut libc::siginfo_t, context: *mut c_void) {
    let context = context.cast::<libc::ucontext_t>();
    let cause = match signal {
        libc::SIGPROF => Interruption::Tick,
        _ => Interruption::Fault,
    };
    // SAFETY: this is a signal handler with its own context, which it may change. The fiber's stack
    // is mapped, and nothing on it is used again.
    unsafe {
        let (pc, sp) = registers(context);
        if let Some(landing) = rescue::redirect(cause, *sp) {
            (*pc, *sp) = (landing.program_counter, landing.stack_pointer);
            // On macOS `abort` blocks every other signal first, and is now not going to finish.
            libc::sigemptyset(&raw mut (*context).uc_sigmask);
        } else if cause == Interruption::Fault {
            crate::model::RulesLibrary::give_up_if_running();
            // The fault is the host's own. It ends the process when it happens again.
            libc::signal(signal, libc::SIG_DFL);
        }
    }
}

/// Where the interrupted program counter and stack pointer are kept.
///
/// # Safety
/// `context` must be the third argument of a running signal handler.
unsafe fn registers(context: *mut libc::ucontext_t) -> (*mut usize, *mut usize) {
    // SAFETY: the caller passes a valid context, and both registers are a word wide.
    unsafe {
        #[cfg(target_os = "linux")]
        let machine = &raw mut (*context).uc_mcontext;
        #[cfg(target_os = "macos")]
        let machine = &raw mut (*(*context).uc_mcontext).__ss;

        #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
        let (pc, sp) = (
            &raw mut (*machine).gregs[libc::REG_RIP as usize],
            &raw mut (*machine).gregs[libc::REG_RSP as usize],
        );
        #[cfg(all(target_os = "linux", target_arch = "aarch64"))]
        let (pc, sp) = (&raw mut (*machine).pc, &raw mut (*machine).sp);
        #[cfg(all(target_os = "macos", target_arch = "x86_64"))]
        let (pc, sp) = (&raw mut (*machine).__rip, &raw mut (*machine).__rsp);
        // These would be signed in an `arm64e` process, which stable Rust does not build.
        #[cfg(all(target_os = "macos", target_arch = "aarch64"))]
        let (pc, sp) = (&raw mut (*machine).__pc, &raw mut (*machine).__sp);
        (pc.cast(), sp.cast())
    }
}
