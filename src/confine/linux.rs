//! Confinement on Linux: Landlock for files, seccomp for everything else, and resource limits.
//!
//! Every promise holds on the first version of Landlock, because seccomp refuses whatever only later
//! versions control: sockets, signals, truncation by name and device commands.

#![allow(unsafe_code)]

mod files;
mod limits;
mod syscalls;

use std::ffi::OsString;
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::{fs, io, thread};

use anyhow::{Context, Result, ensure};
use rustix::process::{Signal, getpid, getppid, set_parent_process_death_signal};
use seccompiler::BpfProgram;

pub use files::{allows_moves, shared_folders};
use limits::Limits;

use super::request::CompilerFiles;

/// Confines a thread made for the purpose, since a container may refuse any of the steps.
pub fn probe() -> Result<(), String> {
    let attempt = || -> Result<()> {
        inherited_descriptors()?;
        let (ruleset, mut filter) = (files::nothing()?, syscalls::child()?);
        restrict(&ruleset, &mut filter).context("the system refuses Landlock or seccomp")
    };
    match thread::spawn(attempt).join() {
        Ok(result) => result.map_err(|error| format!("{error:#}")),
        Err(_) => Err("the trial of Landlock and seccomp crashed".into()),
    }
}

pub fn child(libraries: &[&Path], memory: u64) -> Result<()> {
    // Landlock binds one thread, and student code could run on any other through a signal handler.
    let threads = fs::read_dir("/proc/self/task").context("cannot list /proc/self/task")?;
    ensure!(threads.count() == 1, "it has already started a thread");
    for descriptor in inherited_descriptors()? {
        // SAFETY: nothing in this process owns a descriptor that it inherited beyond the first three.
        unsafe { libc::close(descriptor) };
    }
    let (ruleset, mut filter) = (files::child(libraries)?, syscalls::child()?);
    Limits::child(memory).apply()?;
    Ok(restrict(&ruleset, &mut filter)?)
}

pub fn compiler(command: &mut Command, files: &CompilerFiles) -> Result<()> {
    let chosen: Vec<(OsString, OsString)> = command
        .get_envs()
        .filter_map(|(name, value)| Some((name.into(), value?.into())))
        .collect();
    command
        .env_clear()
        .envs(chosen)
        .env("PATH", std::env::join_paths(files::linker_folders())?)
        .env("TMPDIR", files.scratch);

    let writes_rlib = command.get_args().any(|it| it == "--crate-type=rlib");
    let (ruleset, mut filter) = (files::compiler(files, writes_rlib)?, syscalls::compiler()?);
    let (limits, parent) = (Limits::compiler(), getpid());
    let inherited = inherited_descriptors()?;
    let enter = move || {
        set_parent_process_death_signal(Some(Signal::KILL))?;
        if getppid() != Some(parent) {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        for &descriptor in &inherited {
            // SAFETY: setting a descriptor's flags touches no memory.
            unsafe { libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC) };
        }
        limits.apply()?;
        restrict(&ruleset, &mut filter)
    };
    // SAFETY: `enter` only makes system calls on data prepared above. It neither allocates nor locks.
    unsafe { command.pre_exec(enter) };
    Ok(())
}

/// Binds the calling thread and all that it starts. Safe to call between `fork` and `exec`.
fn restrict(ruleset: &OwnedFd, filter: &mut BpfProgram) -> io::Result<()> {
    syscalls::adopt(filter);
    // SAFETY: both calls take plain integers.
    let refused = unsafe {
        libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1_u64, 0_u64, 0_u64, 0_u64) != 0
            || libc::syscall(libc::SYS_landlock_restrict_self, ruleset.as_raw_fd(), 0) != 0
    };
    if refused || seccompiler::apply_filter(filter).is_err() {
        return Err(io::Error::last_os_error());
    }
    Ok(())
}

/// The descriptors that whoever started `grade` left open. Landlock does not apply to open files.
fn inherited_descriptors() -> Result<Vec<RawFd>> {
    let open = fs::read_dir("/proc/self/fd").context("cannot list /proc/self/fd")?;
    let survives_exec = |&descriptor: &RawFd| {
        // SAFETY: reading a descriptor's flags touches no memory, and fails if it is closed.
        descriptor > 2 && unsafe { libc::fcntl(descriptor, libc::F_GETFD) } == 0
    };
    let numbers = open.filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    Ok(numbers.filter(survives_exec).collect())
}
