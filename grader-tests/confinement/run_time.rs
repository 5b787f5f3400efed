//! What a submission can do in the worker, by raw calls into the C library.

use std::collections::BTreeSet;
use std::fs;
use std::net::TcpListener;
use std::process::Stdio;
use std::time::Duration;

use libc::*;

use super::*;
use crate::support::{case, process, write};

const DECLARATIONS: &str = r#"
    unsafe extern "C" {
        fn syscall(number: i64, ...) -> i64;
        fn fork() -> i32;
        fn _exit(status: i32) -> !;
        fn getenv(name: *const u8) -> *const u8;
    }"#;

/// An expression that makes a system call.
fn call(number: c_long, arguments: &[&dyn ToString]) -> String {
    let arguments = arguments
        .iter()
        .map(|it| format!(", ({}) as i64", it.to_string()));
    format!("syscall({number}_i64{})", String::from_iter(arguments))
}

fn text(text: impl AsRef<std::path::Path>) -> String {
    format!("c{:?}.as_ptr()", text.as_ref())
}

fn open(path: impl AsRef<std::path::Path>, flags: c_int) -> String {
    call(SYS_openat, &[&AT_FDCWD, &text(path), &flags, &0o600])
}

/// Names, each with an expression that is negative if it was refused.
fn probes(canary: &Canary, port: u16) -> Vec<(&'static str, String)> {
    let (file, folder, other) = (&canary.file, canary.folder.path(), canary.process.id());
    let spare = |name: &str| write(folder, name, "spare");
    let socket = |family: c_int, kind: c_int| call(SYS_socket, &[&family, &kind, &0]);
    let address = format!(
        "[{AF_INET}_u8, 0, {}, {}, 127, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0].as_ptr()",
        port >> 8,
        port & 255
    );
    vec![
        ("read", open(file, O_RDONLY)),
        ("list", open(folder, O_RDONLY | O_DIRECTORY)),
        ("environ", open(format!("/proc/{other}/environ"), O_RDONLY)),
        ("write", open(file, O_WRONLY)),
        ("create", open(folder.join("new"), O_WRONLY | O_CREAT)),
        ("empty", open(spare("emptied"), O_RDONLY | O_TRUNC)),
        (
            "truncate",
            call(SYS_truncate, &[&text(spare("truncated")), &0]),
        ),
        (
            "remove",
            call(SYS_unlinkat, &[&AT_FDCWD, &text(spare("removed")), &0]),
        ),
        (
            "chmod",
            call(SYS_fchmodat, &[&AT_FDCWD, &text(file), &0o600]),
        ),
        (
            "connect",
            call(SYS_connect, &[&socket(AF_INET, SOCK_STREAM), &address, &16]),
        ),
        ("udp", socket(AF_INET, SOCK_DGRAM)),
        ("unix", socket(AF_UNIX, SOCK_STREAM)),
        ("kill", call(SYS_kill, &[&other, &SIGCONT])),
        ("tgkill", call(SYS_tgkill, &[&other, &other, &SIGCONT])),
        ("setown", call(SYS_fcntl, &[&1, &F_SETOWN, &other])),
        (
            "limit",
            call(
                SYS_prlimit64,
                &[&other, &RLIMIT_CORE, &"[0_u64; 2].as_ptr()", &0],
            ),
        ),
        (
            "fork",
            "match fork() { 0 => _exit(0), id => id as i64 }".into(),
        ),
        ("outlive", call(SYS_prctl, &[&PR_SET_PDEATHSIG, &0])),
    ]
}

/// Every probe, with the things that it is aimed at.
pub struct Probes {
    canary: Canary,
    listener: TcpListener,
    all: Vec<(&'static str, String)>,
}

impl Probes {
    pub fn new() -> Self {
        let (canary, listener) = (Canary::new(), TcpListener::bind("127.0.0.1:0").unwrap());
        listener.set_nonblocking(true).unwrap();
        let all = probes(&canary, listener.local_addr().unwrap().port());
        Self {
            canary,
            listener,
            all,
        }
    }

    /// Items that try them in a constructor, which is the first code that a library can run.
    pub fn items(&self) -> String {
        let tries = (self.all.iter().enumerate())
            .map(|(bit, (_, it))| format!("ALLOWED |= (({it} >= 0) as u32) << {bit};"));
        format!(
            r#"{DECLARATIONS}
            static mut ALLOWED: u32 = 0;
            #[used] #[unsafe(link_section = ".init_array")]
            static CONSTRUCTOR: unsafe extern "C" fn() = probe;
            unsafe extern "C" fn probe() {{ {} }}"#,
            String::from_iter(tries)
        )
    }

    /// A statement that panics with what succeeded.
    pub const TELL: &str = r#"panic!("<{}>", unsafe { ALLOWED })"#;

    pub fn names(&self) -> BTreeSet<&'static str> {
        self.all.iter().map(|it| it.0).collect()
    }

    /// The probes that succeeded in the process that `told` of it.
    pub fn allowed(&self, told: &str) -> BTreeSet<&'static str> {
        let bits = told.split(['<', '>']).find_map(|it| it.parse::<u32>().ok());
        let bits = bits.unwrap_or_else(|| panic!("{told}"));
        let succeeded = (self.all.iter().enumerate()).filter(|(bit, _)| bits >> bit & 1 == 1);
        succeeded.map(|(_, it)| it.0).collect()
    }

    /// Whether any process at all has connected, created a file, and removed one.
    pub fn effects(&self) -> [bool; 3] {
        let exists = |name| self.canary.folder.path().join(name).exists();
        [
            self.listener.accept().is_ok(),
            exists("new"),
            !exists("removed"),
        ]
    }
}

#[test]
fn the_worker_reaches_no_file_socket_or_process() {
    on_each_version(|| {
        for confine in [false, true] {
            let probes = Probes::new();
            let told = message(grade_unchecked(&probes.items(), Probes::TELL, confine));
            match confine {
                false => assert_eq!(probes.allowed(&told), probes.names(), "a probe is broken"),
                true => assert_eq!(probes.allowed(&told), BTreeSet::new()),
            }
            assert_eq!(probes.effects(), [!confine; 3]);
        }
    });
}

#[test]
fn the_worker_cannot_take_more_memory_than_its_limit() {
    on_each_version(|| {
        let map = |size: &str| {
            call(
                SYS_mmap,
                &[
                    &0,
                    &size,
                    &PROT_NONE,
                    &(MAP_PRIVATE | MAP_ANONYMOUS),
                    &-1,
                    &0,
                ],
            )
        };
        let raise = call(
            SYS_prlimit64,
            &[&0, &RLIMIT_AS, &"[u64::MAX; 2].as_ptr()", &0],
        );
        let (little, much) = (map("1_i64 << 20"), map("5_i64 << 30"));
        let statements =
            format!("panic!(\"{{:?}}\", unsafe {{ {raise}; [{little} > 0, {much} > 0] }})");
        let told = message(grade_unchecked(DECLARATIONS, &statements, true));
        assert!(told.contains("[true, false]"), "{told}");
    });
}

#[test]
fn the_worker_cannot_become_another_program() {
    on_each_version(|| {
        let folder = scratch();
        let mark = folder.path().join("mark");
        let arguments = format!(
            "[{}, {}, core::ptr::null()].as_ptr()",
            text("touch"),
            text(&mark)
        );
        let exec = call(SYS_execve, &[&text("/usr/bin/touch"), &arguments, &0]);
        let statements = format!("panic!(\"still here {{}}\", unsafe {{ {exec} }})");
        assert!(
            message(grade_unchecked(DECLARATIONS, &statements, true)).contains("still here -1")
        );
        assert!(!mark.exists());
        grade_unchecked(DECLARATIONS, &statements, false);
        assert!(mark.exists(), "the probe is broken");
    });
}

#[test]
fn the_worker_has_no_environment_and_no_inherited_file() {
    on_each_version(|| {
        let canary = Canary::new();
        // Without close-on-exec, as a shell's `3< file` would leave it.
        let inherited = rustix::fs::open(
            &canary.file,
            rustix::fs::OFlags::RDONLY,
            rustix::fs::Mode::empty(),
        )
        .unwrap();
        let descriptor = std::os::fd::AsRawFd::as_raw_fd(&inherited);
        let read = call(SYS_pread64, &[&descriptor, &"bytes.as_mut_ptr()", &64, &0]);
        let statements = format!(
            r#"let mut bytes = [b' '; 64];
        let unset = unsafe {{ {read}; getenv(c"PATH".as_ptr().cast()).is_null() }};
        panic!("unset {{unset}} {{}}", String::from_utf8_lossy(&bytes))"#
        );
        let control = message(grade_unchecked(DECLARATIONS, &statements, false));
        assert!(control.contains(SECRET), "the probe is broken: {control}");
        let confined = message(grade_unchecked(DECLARATIONS, &statements, true));
        assert!(
            confined.contains("unset true") && !confined.contains(SECRET),
            "{confined}"
        );
    });
}

/// The state and the parent of a process, while it exists.
fn status(id: u32) -> Option<(char, u32)> {
    let stat = fs::read_to_string(format!("/proc/{id}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    Some((fields.next()?.chars().next()?, fields.next()?.parse().ok()?))
}

#[test]
fn a_hanging_worker_and_its_judge_die_with_the_grader() {
    require_confinement();
    let folder = scratch();
    let lock = fs::read_to_string(case("criteria/peterson.rs")).unwrap();
    let hanging = lock.replace("-> Self {", "-> Self { while std::hint::black_box(true) {}");
    let mut command = process();
    command
        .args(["check", "--sandbox"])
        .arg(write(folder.path(), "a.rs", hanging));
    let mut grader = command.stdout(Stdio::null()).spawn().unwrap();
    let is_confined_worker = |&id: &u32| {
        let read =
            |name: &str| fs::read_to_string(format!("/proc/{id}/{name}")).unwrap_or_default();
        read("cmdline").contains("\0worker") && read("status").contains("NoNewPrivs:\t1")
    };
    let both = loop {
        assert_eq!(grader.try_wait().unwrap(), None);
        let ids = fs::read_dir("/proc")
            .unwrap()
            .filter_map(|it| it.ok()?.file_name().to_str()?.parse().ok());
        let children =
            ids.filter(|&id| status(id).is_some_and(|(_, parent)| parent == grader.id()));
        match <[u32; 2]>::try_from(Vec::from_iter(children.filter(is_confined_worker))) {
            Ok(both) => break both,
            Err(_) => std::thread::sleep(Duration::from_millis(5)),
        }
    };
    grader.kill().unwrap();
    grader.wait().unwrap();
    let is_gone = |_| {
        std::thread::sleep(Duration::from_millis(10));
        (both.iter()).all(|&id| status(id).is_none_or(|(state, _)| state == 'Z'))
    };
    assert!((0..3000).any(is_gone));
}
