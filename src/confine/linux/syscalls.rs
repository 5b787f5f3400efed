//! Which system calls a confined process may make, as seccomp filters.
//!
//! Both filters list what is allowed. Anything else fails with `ENOSYS`, which makes the C library
//! fall back from calls whose arguments a filter cannot see, such as `clone3`.

use std::collections::BTreeMap;

use anyhow::Result;
use libc::*;
use seccompiler::SeccompCmpOp::{self, Eq, Le, MaskedEq};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCondition, SeccompFilter, SeccompRule,
};

/// Memory, time, the process's own signals and threads, and descriptors that it already has.
#[rustfmt::skip]
const HARMLESS: &[c_long] = &[
    SYS_brk, SYS_mmap, SYS_mprotect, SYS_mremap, SYS_munmap, SYS_membarrier,
    SYS_clock_getres, SYS_clock_gettime, SYS_clock_nanosleep, SYS_gettimeofday, SYS_nanosleep,
    SYS_getitimer, SYS_setitimer, SYS_getrusage, SYS_restart_syscall,
    SYS_timer_create, SYS_timer_delete, SYS_timer_gettime, SYS_timer_settime,
    SYS_rt_sigaction, SYS_rt_sigprocmask, SYS_rt_sigreturn, SYS_sigaltstack,
    SYS_exit, SYS_exit_group, SYS_futex, SYS_getpid, SYS_getppid, SYS_gettid, SYS_getcpu, SYS_rseq,
    SYS_sched_getaffinity, SYS_sched_yield, SYS_set_robust_list, SYS_set_tid_address,
    SYS_close, SYS_dup, SYS_dup3, SYS_fstat, SYS_newfstatat, SYS_lseek, SYS_ppoll, SYS_pread64,
    SYS_read, SYS_readv, SYS_write, SYS_writev, SYS_getcwd, SYS_getrandom,
    #[cfg(target_arch = "x86_64")] SYS_dup2,
    #[cfg(target_arch = "x86_64")] SYS_poll,
];

/// What a toolchain needs besides. Landlock decides on which files.
#[rustfmt::skip]
const TOOLCHAIN: &[c_long] = &[
    SYS_execve, SYS_wait4, SYS_waitid, SYS_pipe2, SYS_recvfrom, SYS_pselect6,
    SYS_getuid, SYS_geteuid, SYS_getgid, SYS_getegid, SYS_getpgid, SYS_sysinfo, SYS_times, SYS_uname,
    SYS_chdir, SYS_faccessat, SYS_faccessat2, SYS_fstatfs, SYS_getdents64, SYS_readlinkat, SYS_statfs,
    SYS_statx, SYS_umask, SYS_fallocate, SYS_ftruncate, SYS_msync, SYS_pwrite64,
    SYS_linkat, SYS_mkdirat, SYS_renameat2, SYS_unlinkat,
];

/// The older forms of those calls, which only x86-64 has.
#[cfg(target_arch = "x86_64")]
#[rustfmt::skip]
const TOOLCHAIN_OLDER: &[c_long] = &[
    SYS_access, SYS_arch_prctl, SYS_getpgrp, SYS_link, SYS_lstat, SYS_mkdir, SYS_pipe, SYS_readlink,
    SYS_rename, SYS_renameat, SYS_rmdir, SYS_stat, SYS_unlink, SYS_vfork,
];
/// `renameat`, which the `libc` crate does not name on ARM64.
#[cfg(target_arch = "aarch64")]
const TOOLCHAIN_OLDER: &[c_long] = &[38];

const NAMESPACES: c_int = CLONE_NEWCGROUP
    | CLONE_NEWIPC
    | CLONE_NEWNET
    | CLONE_NEWNS
    | CLONE_NEWPID
    | CLONE_NEWUSER
    | CLONE_NEWUTS;

/// Stands in a filter for the id of a process that does not exist yet. No real id is this large.
const OWN_ID: u32 = 0x7ead_beef;

/// Makes a filter the calling process's own. Safe to call between `fork` and `exec`.
pub fn adopt(filter: &mut BpfProgram) {
    for instruction in filter.iter_mut().filter(|it| it.k == OWN_ID) {
        instruction.k = std::process::id();
    }
}

pub fn child() -> Result<BpfProgram> {
    let mut allowed = Allowed::common()?;
    let thread = masked(NAMESPACES | CLONE_THREAD);
    allowed.when(SYS_clone, 0, thread, CLONE_THREAD)?;
    let writes = masked(O_ACCMODE | O_CREAT | O_TRUNC | O_PATH);
    allowed.when(SYS_openat, 2, writes, O_RDONLY)?;
    allowed.when(SYS_sched_setaffinity, 0, Eq, 0)?;
    // Root could raise its limits again, so they may only be read.
    let no_new_limit = SeccompCondition::new(2, SeccompCmpArgLen::Qword, Eq, 0)?;
    allowed.rule(SYS_prlimit64, no_new_limit)?;
    allowed.compile()
}

pub fn compiler() -> Result<BpfProgram> {
    let mut allowed = Allowed::common()?;
    allowed.always(TOOLCHAIN);
    allowed.always(TOOLCHAIN_OLDER);
    allowed.when(SYS_clone, 0, masked(NAMESPACES), 0)?;
    // Before its third version, Landlock lets a file be truncated by opening it for reading.
    allowed.when(SYS_openat, 2, masked(O_TRUNC), 0)?;
    allowed.when(SYS_openat, 2, masked(O_ACCMODE), O_WRONLY)?;
    allowed.when(SYS_openat, 2, masked(O_ACCMODE), O_RDWR)?;
    // Rust starts a program over a connected pair, which can reach nothing else.
    allowed.when(SYS_socketpair, 1, masked(0xf), SOCK_SEQPACKET)?;
    allowed.when(SYS_ioctl, 1, Eq, FIONBIO as c_int)?;
    // GCC enlarges its own stack.
    allowed.when(SYS_prlimit64, 0, Eq, 0)?;
    allowed.compile()
}

fn masked(bits: c_int) -> SeccompCmpOp {
    MaskedEq(bits as u32 as u64)
}

struct Allowed(BTreeMap<c_long, Vec<SeccompRule>>);

impl Allowed {
    fn common() -> Result<Self> {
        let mut allowed = Self(BTreeMap::new());
        allowed.always(HARMLESS);
        // `abort` signals the process itself, and so does `rustc` to stop a helper thread.
        allowed.when(SYS_tgkill, 0, Eq, OWN_ID as c_int)?;
        // Higher advice lets root take pages of the machine out of service.
        allowed.when(SYS_madvise, 2, Le, MADV_DODUMP)?;
        // Not `F_SETOWN`, which directs signals at another process.
        for command in [F_DUPFD, F_DUPFD_CLOEXEC, F_GETFD, F_SETFD, F_GETFL, F_SETFL] {
            allowed.when(SYS_fcntl, 1, Eq, command)?;
        }
        // Not `PR_SET_PDEATHSIG`, which would let it outlive the grader.
        for option in [PR_SET_NAME, PR_GET_NAME] {
            allowed.when(SYS_prctl, 0, Eq, option)?;
        }
        Ok(allowed)
    }

    fn always(&mut self, calls: &[c_long]) {
        self.0.extend(calls.iter().map(|&call| (call, Vec::new())));
    }

    /// Allows a call whose argument at `index` compares so with `value`. Alternatives add up.
    fn when(&mut self, call: c_long, index: u8, test: SeccompCmpOp, value: c_int) -> Result<()> {
        let value = value as u32 as u64;
        self.rule(
            call,
            SeccompCondition::new(index, SeccompCmpArgLen::Dword, test, value)?,
        )
    }

    fn rule(&mut self, call: c_long, condition: SeccompCondition) -> Result<()> {
        let rule = SeccompRule::new(vec![condition])?;
        self.0.entry(call).or_default().push(rule);
        Ok(())
    }

    fn compile(self) -> Result<BpfProgram> {
        let refusal = SeccompAction::Errno(ENOSYS as u32);
        let arch = std::env::consts::ARCH.try_into()?;
        Ok(SeccompFilter::new(self.0, refusal, SeccompAction::Allow, arch)?.try_into()?)
    }
}
