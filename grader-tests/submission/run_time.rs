//! Code that misbehaves when it runs gets a report that names the cause, and leaves no process.

use dijkstra_grade::model::FailureKind::{self, *};
use dijkstra_grade::report::{ReportError, Status};

use super::{ENTRY, Spinlock, explains};
use crate::support;

#[track_caller]
fn stops(lock: Spinlock, kind: FailureKind, line: Option<u32>, says: &[&str]) -> ReportError {
    let folder = support::scratch();
    support::write(folder.path(), "mine.rs", lock.text());
    let output = support::run(folder.path(), &["check", "--format", "json", "mine.rs"]);
    assert_eq!(
        output.status.code(),
        Some(1),
        "{}",
        support::stderr(&output)
    );
    assert_eq!(support::stderr(&output), "");
    #[cfg(target_os = "linux")]
    assert_eq!(processes_in(folder.path()), 0);

    let report = support::reports(&output).remove(0);
    assert_eq!((report.status, report.score), (Status::Error, 0));
    let error = report.error.unwrap();
    explains(&error.failure, kind, line.or(error.failure.line), says);
    error
}

/// Counts the processes that were started from a folder: they inherit it as their own.
#[cfg(target_os = "linux")]
fn processes_in(folder: &std::path::Path) -> usize {
    let folder = folder.canonicalize().unwrap();
    let processes = std::fs::read_dir("/proc").unwrap().flatten();
    let folders = processes.filter_map(|process| process.path().join("cwd").read_link().ok());
    folders.filter(|it| *it == folder).count()
}

#[test]
fn a_panic_comes_with_the_schedule_that_reaches_it() {
    let lock = Spinlock::new("", "assert!(!self.held.load(SeqCst), \"{me} is late\");");
    let error = stops(lock, Panic, Some(ENTRY), &["is late"]);
    assert!(error.witness.unwrap().steps.len() >= 2);
}

#[test]
fn an_overflow_is_a_panic() {
    stops(
        Spinlock::new("", "let _ = me - 1;"),
        Panic,
        Some(ENTRY),
        &["overflow"],
    );
}

#[test]
fn a_panic_in_new_is_reported() {
    let lock = Spinlock::default().with("n: u8", "n: [0][threads]");
    stops(lock, Panic, Some(6), &["out of bounds"]);
}

#[test]
fn a_panic_under_a_mutex_is_reported_once_it_has_unwound() {
    let lock = Spinlock::new("", "let held = self.m.lock().unwrap(); held[me];");
    let lock = lock.with("m: std::sync::Mutex<Vec<u8>>", "m: vec![0].into()");
    stops(lock, Panic, Some(ENTRY), &["out of bounds"]);
}

#[test]
fn reaching_unimplemented_is_a_panic() {
    let lock = Spinlock::new("", "if me == 1 { unimplemented!() }");
    stops(lock, Panic, Some(ENTRY), &["not implemented"]);
}

#[test]
fn a_loop_with_no_shared_access_is_a_hang() {
    stops(Spinlock::new("", "while me == 0 {}"), Hang, None, &["loop"]);
    stops(
        Spinlock::new("", "loop { std::thread::yield_now() }"),
        Hang,
        None,
        &["loop"],
    );
}

#[test]
fn endless_recursion_overflows_the_stack() {
    let items =
        "fn deep(n: u64) -> u64 { std::hint::black_box(deep(std::hint::black_box(n))) + 1 }";
    stops(
        Spinlock::new(items, "deep(0);"),
        StackOverflow,
        None,
        &["stack"],
    );
}

#[test]
fn a_memory_hog_is_stopped() {
    let entry = "loop { std::hint::black_box(vec![1u8; 1 << 20].leak()); }";
    stops(Spinlock::new("", entry), Memory, None, &["memory"]);
    let lock = Spinlock::default().with("v: Vec<u8>", "v: vec![1; 1 << 40]");
    stops(lock, Memory, None, &["memory"]);
}

#[test]
fn a_print_flood_is_stopped() {
    stops(
        Spinlock::new("", "loop { println!(\"waiting\") }"),
        PrintFlood,
        None,
        &["print"],
    );
}

#[test]
fn ending_the_process_passes_nothing() {
    stops(
        Spinlock::new("", "std::process::exit(0);"),
        Exit,
        Some(ENTRY),
        &["exit"],
    );
    stops(
        Spinlock::new("", "std::process::abort();"),
        Exit,
        Some(ENTRY),
        &["abort"],
    );
    let lock = Spinlock::default().with("n: u8", "n: std::process::exit(0)");
    stops(lock, Exit, Some(6), &["exit"]);
}

#[test]
fn an_atomic_created_in_the_entry_code_is_refused() {
    for entry in [
        "AtomicBool::new(false).store(true, SeqCst);",
        "Box::new(AtomicBool::new(false)).load(SeqCst);",
        "grade::sync::Semaphore::new(1).wait();",
        "drop(std::sync::Mutex::new(1).lock());",
    ] {
        stops(
            Spinlock::new("", entry),
            Unsupported,
            Some(ENTRY),
            &["`new`"],
        );
    }
}

/// The search tries `exit` with a count of 0, which no run reaches. That panic unwinds slowly or never
/// finishes, and must not leave a later `lock` thinking that it is still going on.
#[test]
fn an_unwinding_that_no_run_reaches_changes_no_mark() {
    let text = "use std::sync::{Condvar, Mutex};
struct Slow;
impl Drop for Slow {
    fn drop(&mut self) { for i in 0..200_000_000_u32 { std::hint::black_box(i); } }
}
pub struct Solution(Mutex<u8>, Condvar);
impl grade::Lock for Solution {
    fn new(_: usize) -> Self { Self(Mutex::new(0), Condvar::new()) }
    fn enter(&self, _: usize) {
        let mut inside = self.0.lock().unwrap();
        while *inside > 0 { inside = self.1.wait(inside).unwrap(); }
        *inside += 1;
    }
    fn exit(&self, _: usize) {
        let (mut inside, slow) = (self.0.lock().unwrap(), Slow);
        *inside -= 1;
        std::mem::forget(slow);
        self.1.notify_all();
    }
}
";
    super::holds(text);
    super::holds(&text.replace("0..200_000_000_u32", "std::iter::repeat(0)"));
}
