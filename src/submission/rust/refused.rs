//! Why the stand-in for `std` lacks a name, and what to write instead.
//!
//! The compiler decides what a name means: code is refused only if it compiles against the real library
//! and not against the stand-in. This table then explains the name that was missed.

use crate::model::{Failure, FailureKind};

struct Refused {
    names: &'static [&'static str],
    /// What follows "The grader cannot follow `name`: ".
    reason: &'static str,
    instead: &'static str,
}

const REFUSED: &[Refused] = &[
    Refused {
        names: &["Instant", "SystemTime", "UNIX_EPOCH"],
        reason: "it reads a clock, and a solution must be right at any speed",
        instead: "To bound a wait, use `wait_timeout`, `park_timeout` or `recv_timeout`. To back \
                  off, count rounds or call `thread::yield_now()`.",
    },
    Refused {
        names: &[
            "spawn",
            "scope",
            "Builder",
            "JoinHandle",
            "Scope",
            "ScopedJoinHandle",
        ],
        reason: "it starts and schedules all the threads itself",
        instead: "Remove the code that spawns threads. To keep an experiment of your own, move it to \
                  `fn main` or a `#[cfg(test)]` module, which the grader ignores.",
    },
    Refused {
        names: &["available_parallelism", "is_x86_feature_detected"],
        reason: "the answer differs from one machine to the next",
        instead: "Use the number of threads that `new` is given.",
    },
    Refused {
        names: &["from_ptr", "from_mut", "get_mut_slice", "from_mut_slice"],
        reason: "it reaches an atomic as plain memory",
        instead: "Keep a reference to the atomic itself, and use `load` and `store`.",
    },
    Refused {
        names: &[
            "fetch_ptr_add",
            "fetch_ptr_sub",
            "fetch_byte_add",
            "fetch_byte_sub",
        ],
        reason: "it computes addresses that lead to no node",
        instead: "Keep an index in an `AtomicUsize`, or set a tag with `fetch_or`.",
    },
    Refused {
        names: &["OnceState", "call_once_force", "wait_force", "ONCE_INIT"],
        reason: "a panic always ends the run, so no `Once` is ever poisoned",
        instead: "Use `Once::new()` and `call_once`.",
    },
    Refused {
        names: &["RandomState"],
        reason: "it is random, and the same schedule must always give the same run",
        instead: "Use `HashMap::new()` for a map. To make threads differ, compute a number from `me`.",
    },
    Refused {
        names: &["catch_unwind", "resume_unwind", "set_hook", "take_hook"],
        reason: "a panic always ends the run",
        instead: "Test for the case that would panic, or return an `Option` or a `Result`.",
    },
    Refused {
        names: &["fs", "path", "stdin", "pipe", "net", "os"],
        reason: "files, input and the network are shared state that it cannot see",
        instead: "Keep what threads share in atomics that are fields of `Solution`. `println!` works.",
    },
    Refused {
        names: &["env", "option_env", "backtrace", "id"],
        reason: "it depends on the machine that runs the code",
        instead: "Write the value as a `const`, or use the arguments of `new`.",
    },
    Refused {
        names: &["Command", "Child", "Stdio"],
        reason: "it starts another program",
        instead: "Remove it: a solution only reads and writes its own variables.",
    },
    Refused {
        names: &["include", "include_str", "include_bytes"],
        reason: "it reads another file, and a solution is one file",
        instead: "Write the code or the data in this file.",
    },
    Refused {
        names: &["arch", "asm"],
        reason: "instructions of one processor are outside Rust's memory model",
        instead: "Use `std::sync::atomic::fence` and `std::hint::spin_loop`.",
    },
    Refused {
        names: &[
            "rt", "abi", "problem", "problems", "spec", "drivers", "given",
        ],
        reason: "it is a part of the grader itself",
        instead: "Use the traits of `grade`, and the primitives in `grade::sync` and `grade::cpu`.",
    },
];

/// Each module of which the stand-in, or the facade of `grade`, lacks some names, and those names.
const LACKING: [(&str, &str); 10] = [
    ("std", "arch backtrace env fs net os path"),
    ("std::collections::hash_map", "RandomState"),
    ("std::hash", "RandomState"),
    ("std::io", "stdin pipe"),
    (
        "std::panic",
        "catch_unwind resume_unwind set_hook take_hook",
    ),
    (
        "std::process",
        "Child ChildStderr ChildStdin ChildStdout Command CommandArgs CommandEnvs ExitCode \
         ExitStatus Output Stdio Termination id",
    ),
    ("std::sync", "OnceState ONCE_INIT"),
    (
        "std::thread",
        "spawn scope Builder JoinHandle Scope ScopedJoinHandle available_parallelism",
    ),
    ("std::time", "Instant SystemTime UNIX_EPOCH"),
    ("grade", "abi drivers problem rt spec DEFINITION Drive"),
];

pub fn has_lacking(module: &str) -> bool {
    LACKING.iter().any(|it| it.0 == module)
}

/// The segment that is lacking, of a whole path such as `std::fs::File`.
pub fn lacking(path: &str) -> Option<&'static str> {
    LACKING.iter().find_map(|(module, names)| {
        let rest = path.strip_prefix(module)?.strip_prefix("::")?;
        let next = rest.split("::").next()?;
        names.split(' ').find(|name| *name == next)
    })
}

pub fn explain(name: &str) -> Option<Failure> {
    let refused = REFUSED.iter().find(|it| it.names.contains(&name))?;
    let shown = match name {
        "include" | "include_str" | "include_bytes" | "option_env" => {
            format!("{name}!")
        }
        "spawn" | "scope" => format!("thread::{name}"),
        "fs" | "path" | "net" | "os" | "arch" | "backtrace" => format!("std::{name}"),
        "rt" | "abi" | "problem" | "problems" | "spec" | "drivers" => format!("grade::{name}"),
        "id" => "process::id".into(),
        _ => name.into(),
    };
    let message = format!("The grader cannot follow `{shown}`: {}.", refused.reason);
    Some(Failure::new(FailureKind::Unsupported, message).help(refused.instead))
}

pub fn environment() -> Failure {
    explain("env").expect("it is in the table")
}

/// For valid Rust that the stand-in lacks for no reason in the table.
pub fn unknown(code: &str) -> Failure {
    let what = match code.lines().next() {
        Some(line) if !line.is_empty() && line.len() <= 60 => format!("`{line}`"),
        _ => "the code here".into(),
    };
    let message = format!("This is valid Rust, but the grader cannot follow {what}.");
    Failure::new(FailureKind::Unsupported, message).help(
        "Write it with plain values, collections, atomics, `Mutex`, `Condvar` and `grade::sync`.",
    )
}
