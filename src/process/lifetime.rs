//! Keeps a child from outliving the user's command or taking all memory, whether it is confined or not.
//!
//! Linux enforces both. On macOS and Windows a second thread looks for the parent now and then, and the
//! parent [watches](super::watch) the memory.

use std::{io, thread};

/// If the parent is gone already, the child ends at its next use of the pipe.
#[cfg(target_os = "linux")]
pub fn bind_to_parent(memory: u64) {
    use rustix::process::{
        Resource, Rlimit, Signal, getrlimit, set_parent_process_death_signal, setrlimit,
    };

    // Each of these only tightens a limit, and the parent kills its children in any case.
    let _ = set_parent_process_death_signal(Some(Signal::KILL));
    for (resource, most) in [(Resource::As, memory), (Resource::Core, 0)] {
        let most = Some(getrlimit(resource).current.unwrap_or(most).min(most));
        let limit = Rlimit {
            current: most,
            maximum: most,
        };
        let _ = setrlimit(resource, limit);
    }
}

#[cfg(not(target_os = "linux"))]
pub fn bind_to_parent(_memory: u64) {
    #[cfg(windows)]
    system::forbid_dialogs();
    let parent = system::Parent::find();
    // The parent kills its children in any case, so a child can do without this thread.
    let _ = spawn_aside(move || {
        while parent.is_alive() {
            thread::sleep(std::time::Duration::from_millis(100));
        }
        std::process::exit(1)
    });
}

/// Under `ulimit -v`, has all threads share two heaps. The C library would reserve 64 MiB for each
/// thread, and every child needs one here.
pub fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if (rustix::process::getrlimit(rustix::process::Resource::As).current).is_some() {
        // SAFETY: this sets a number of the allocator's.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 2) };
    }
}

/// Starts a thread that gets no signals. A worker's timer ticks are signals to the whole process, and
/// must reach the student's code.
#[cfg(unix)]
pub fn spawn_aside(job: impl FnOnce() + Send + 'static) -> io::Result<()> {
    // SAFETY: the sets are valid, and only this thread's mask changes, which a new thread inherits.
    unsafe {
        let (mut all, mut before) = std::mem::zeroed();
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut before);
        let spawned = thread::Builder::new().spawn(job);
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
        spawned.map(drop)
    }
}

#[cfg(windows)]
pub fn spawn_aside(job: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().spawn(job).map(drop)
}

#[cfg(target_os = "macos")]
mod system {
    use std::os::unix::process::parent_id;

    pub struct Parent(u32);

    impl Parent {
        pub fn find() -> Self {
            Self(parent_id())
        }

        /// An orphan gets a new parent.
        pub fn is_alive(&self) -> bool {
            parent_id() == self.0
        }
    }
}

#[cfg(windows)]
mod system {
    use std::io::{self, ErrorKind};
    use std::os::windows::io::AsRawHandle;
    use std::ptr::null_mut;

    use windows_sys::Win32::System::Diagnostics::Debug::{
        SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX, SetErrorMode,
    };
    use windows_sys::Win32::System::Pipes::PeekNamedPipe;

    /// The process at the other end of standard input.
    pub struct Parent(io::Stdin);

    impl Parent {
        pub fn find() -> Self {
            Self(io::stdin())
        }

        pub fn is_alive(&self) -> bool {
            let (pipe, nowhere) = (self.0.as_raw_handle(), null_mut());
            // SAFETY: no buffer is passed, so nothing is read or written.
            let open = unsafe { PeekNamedPipe(pipe, null_mut(), 0, nowhere, nowhere, nowhere) };
            open != 0 || io::Error::last_os_error().kind() != ErrorKind::BrokenPipe
        }
    }

    /// A child that crashes must end, and not wait for an answer to a dialog.
    pub fn forbid_dialogs() {
        // SAFETY: this sets flags of the process.
        unsafe { SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX) };
    }
}
