//! What a process has used so far.
//!
//! What cannot be measured counts as nothing, so no limit is reached by mistake.
#![allow(unsafe_code)]

use std::time::Duration;

#[cfg(target_os = "linux")]
pub use system::is_asleep;
#[cfg(windows)]
pub use system::time_of_thread;
pub use system::{of_child, of_this_process};

#[derive(Default)]
pub struct Usage {
    /// Processor time, in the kernel and outside it.
    pub time: Duration,
    /// Bytes of its own, in memory or not. Not measured on Linux, where the kernel enforces a limit.
    pub memory: u64,
}

/// These systems do not say.
#[cfg(not(target_os = "linux"))]
pub fn is_asleep(_child: &std::process::Child) -> Option<bool> {
    None
}

#[cfg(target_os = "linux")]
mod system {
    use std::fs;
    use std::process::Child;
    use std::time::Duration;

    use super::Usage;

    pub fn of_child(child: &Child) -> Usage {
        let mut clock = 0;
        // SAFETY: the call only fills in the clock.
        match unsafe { libc::clock_getcpuclockid(child.id() as libc::pid_t, &mut clock) } {
            0 => of(clock),
            _ => Usage::default(),
        }
    }

    pub fn of_this_process() -> Usage {
        of(libc::CLOCK_PROCESS_CPUTIME_ID)
    }

    /// Whether none of its threads runs, waits for a processor or a disk, or has been stopped.
    pub fn is_asleep(child: &Child) -> Option<bool> {
        let threads = fs::read_dir(format!("/proc/{}/task", child.id())).ok()?;
        let state = |thread: fs::DirEntry| {
            let stat = fs::read(thread.path().join("stat")).ok()?;
            // The state follows the thread's name, which is in brackets and may hold any byte.
            stat.rsplit(|&byte| byte == b')').next()?.get(1).copied()
        };
        let mut states = threads.flatten().filter_map(state);
        Some(states.all(|state| matches!(state, b'S' | b'Z')))
    }

    fn of(clock: libc::clockid_t) -> Usage {
        // SAFETY: the structure holds only integers, and the call only fills it in.
        let now = unsafe {
            let mut now: libc::timespec = std::mem::zeroed();
            libc::clock_gettime(clock, &mut now);
            now
        };
        let time = Duration::new(now.tv_sec as u64, now.tv_nsec as u32);
        Usage { time, memory: 0 }
    }
}

#[cfg(target_os = "macos")]
mod system {
    use std::process::Child;
    use std::time::Duration;

    use super::Usage;

    unsafe extern "C" {
        /// Gives the length of the kernel's unit of time in nanoseconds, as a fraction.
        safe fn mach_timebase_info(fraction: &mut [u32; 2]) -> libc::c_int;
    }

    pub fn of_child(child: &Child) -> Usage {
        of(child.id())
    }

    pub fn of_this_process() -> Usage {
        of(std::process::id())
    }

    fn of(process: u32) -> Usage {
        // SAFETY: the structure holds only integers, and is the one that the call is asked to fill.
        let (status, facts) = unsafe {
            let mut facts: libc::rusage_info_v0 = std::mem::zeroed();
            let buffer = (&raw mut facts).cast();
            let status = libc::proc_pid_rusage(process as _, libc::RUSAGE_INFO_V0, buffer);
            (status, facts)
        };
        let mut unit = [0, 1];
        if status != 0 || mach_timebase_info(&mut unit) != 0 {
            return Usage::default();
        }
        let units = facts.ri_user_time + facts.ri_system_time;
        Usage {
            time: Duration::from_nanos(units) * unit[0] / unit[1],
            memory: facts.ri_phys_footprint,
        }
    }
}

#[cfg(windows)]
mod system {
    use std::os::windows::io::{AsRawHandle, BorrowedHandle};
    use std::process::Child;
    use std::time::Duration;

    use windows_sys::Win32::Foundation::{FILETIME, HANDLE};
    use windows_sys::Win32::System::ProcessStatus::{
        K32GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS,
    };
    use windows_sys::Win32::System::Threading::{
        GetCurrentProcess, GetProcessTimes, GetThreadTimes,
    };

    use super::Usage;

    pub fn of_child(child: &Child) -> Usage {
        of(child.as_raw_handle())
    }

    pub fn of_this_process() -> Usage {
        // SAFETY: this only returns a constant.
        of(unsafe { GetCurrentProcess() })
    }

    pub fn time_of_thread(thread: BorrowedHandle) -> Duration {
        let mut times = [FILETIME::default(); 4];
        let [created, ended, kernel, user] = &mut times;
        // SAFETY: the handle is open, and the call only fills in the times.
        unsafe { GetThreadTimes(thread.as_raw_handle(), created, ended, kernel, user) };
        length(kernel) + length(user)
    }

    fn of(process: HANDLE) -> Usage {
        let mut times = [FILETIME::default(); 4];
        let [created, ended, kernel, user] = &mut times;
        let mut counters = PROCESS_MEMORY_COUNTERS::default();
        let size = size_of_val(&counters) as u32;
        // SAFETY: the handle is open, and the calls only fill in the times and the counters.
        unsafe {
            GetProcessTimes(process, created, ended, kernel, user);
            K32GetProcessMemoryInfo(process, &mut counters, size);
        }
        Usage {
            time: length(kernel) + length(user),
            memory: counters.PagefileUsage as u64,
        }
    }

    fn length(time: &FILETIME) -> Duration {
        let units = u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime);
        Duration::from_nanos(100 * units)
    }
}
