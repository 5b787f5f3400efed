//! What the grader cannot follow is refused with its line, the reason and what to write instead.

use dijkstra_grade::model::FailureKind::{Unfinished, Unsupported};

use super::{ENTRY, ITEMS, Spinlock, rejects};
use crate::support;

#[track_caller]
fn refuses(items: &str, entry: &str, line: u32, says: &[&str]) {
    let failure = rejects(&Spinlock::new(items, entry).text(), Unsupported, line, says);
    assert!(failure.help.is_some());
}

#[test]
fn each_part_of_the_library_that_hides_state_is_refused() {
    for (entry, says) in [
        (
            "std::thread::spawn(|| ());",
            ["thread::spawn", "#[cfg(test)]"],
        ),
        (
            "std::thread::scope(|_| ());",
            ["thread::scope", "#[cfg(test)]"],
        ),
        ("std::time::Instant::now();", ["Instant", "clock"]),
        ("std::time::SystemTime::now();", ["SystemTime", "clock"]),
        ("std::fs::read(\"x\");", ["std::fs", "files"]),
        ("std::io::stdin();", ["stdin", "input"]),
        (
            "let _: Option<std::net::TcpStream>;",
            ["std::net", "network"],
        ),
        ("std::env::args();", ["env", "machine"]),
        ("std::process::Command::new(\"x\");", ["Command", "program"]),
        (
            "std::sync::Once::new().call_once_force(|_| ());",
            ["call_once_force", "`call_once`"],
        ),
        (
            "std::panic::catch_unwind(|| ());",
            ["catch_unwind", "panic"],
        ),
        ("std::hash::RandomState::new();", ["RandomState", "random"]),
        ("include_str!(\"x\");", ["include_str!", "one file"]),
        ("option_env!(\"X\");", ["option_env!", "machine"]),
        ("grade::rt::modelled();", ["grade::rt", "grade::sync"]),
    ] {
        refuses("", entry, ENTRY, &says);
    }
}

#[test]
fn no_alias_glob_or_macro_hides_a_use() {
    for (items, entry, says) in [
        (
            "use std::thread::{spawn as go, sleep};",
            "go(|| ());",
            "thread::spawn",
        ),
        (
            "use std::{fs as f, io}; use f::File;",
            "File::open(\"x\");",
            "std::fs",
        ),
        ("use std::fs::*;", "read(\"x\");", "std::fs"),
        ("use std::time::*;", "Instant::now();", "Instant"),
        ("use core as c;", "let _: Option<c::net::Ipv4Addr>;", "net"),
        ("use grade::*;", "rt::modelled();", "grade::rt"),
        (
            "macro_rules! m { ($a:ident $b:ident) => { std::$a::$b() } }",
            "m!(io stdin);",
            "stdin",
        ),
    ] {
        refuses(items, entry, ENTRY, &[says]);
    }
}

#[test]
fn unsafe_code_is_refused_however_it_is_written() {
    let entry = "unsafe { std::hint::assert_unchecked(me < 99) };";
    refuses("", entry, ENTRY, &["`unsafe`", "grade::Shared"]);
    for (items, entry) in [
        (
            "struct P(*mut u8); unsafe impl Sync for P {} static S: P = P(0 as _);",
            "",
        ),
        (
            "#[allow(unsafe_code)] #[unsafe(no_mangle)] pub fn hook() {}",
            "",
        ),
        (
            "macro_rules! m { ($u:tt) => { fn f() { $u {} } } } m!(unsafe);",
            "",
        ),
        (
            "#[cfg(all())] fn f() -> u8 { unsafe { std::mem::zeroed() } }",
            "f();",
        ),
        (
            "unsafe fn f() -> u8 { std::mem::zeroed() }",
            "unsafe { f() };",
        ),
    ] {
        refuses(items, entry, ITEMS, &["`unsafe"]);
    }
    refuses(
        "unsafe extern \"C\" { safe fn rand() -> i32; }",
        "",
        ITEMS,
        &["`extern`"],
    );
}

#[test]
fn static_mut_is_told_before_its_unsafe_with_the_atomic_to_use() {
    let (items, entry) = (
        "static mut FLAG: [bool; 2] = [false; 2];",
        "unsafe { FLAG[me] = true }",
    );
    refuses(
        items,
        entry,
        ITEMS,
        &["static mut FLAG", "`[AtomicBool; 2]`"],
    );
}

#[test]
fn writing_a_const_atomic_is_refused() {
    let items = "const BUSY: AtomicBool = AtomicBool::new(false);";
    refuses(
        items,
        "BUSY.store(true, SeqCst);",
        ENTRY,
        &["`const`", "static BUSY"],
    );
}

#[test]
fn another_file_is_neither_compiled_nor_shown() {
    refuses("mod helpers;", "", ITEMS, &["one file"]);
    let folder = support::scratch();
    for contents in ["private words", "fn valid() {}"] {
        let path = support::write(folder.path(), "other.rs", contents);
        let items = format!("macro_rules! m {{ () => {{ #[path = {path:?}] mod x; }} }} m!();");
        let failure = rejects(
            &Spinlock::new(&items, "").text(),
            Unsupported,
            None,
            &["one file"],
        );
        assert!(!failure.message.contains("private"));
    }
}

#[test]
fn a_leftover_todo_is_unfinished_work() {
    for entry in [
        "todo!();",
        "if me > 99 { std::todo!(\"later\") }",
        "assert!(todo!());",
    ] {
        rejects(
            &Spinlock::new("", entry).text(),
            Unfinished,
            ENTRY,
            &["todo!()"],
        );
    }
    let text = Spinlock::default().text();
    let text = text.replace("self.held.store(false, SeqCst);", "unimplemented!()");
    rejects(&text, Unfinished, 12, &["unimplemented!()"]);
}

#[test]
fn deep_nesting_overflows_no_stack() {
    for entry in [
        format!("{}{};", "(".repeat(50_000), ")".repeat(50_000)),
        format!("{}true;", "!".repeat(100_000)),
        format!("1{};", "+1".repeat(100_000)),
        format!("let _: {}u8;", "Map<u8, ".repeat(50_000)),
        format!("{}0;", "|a, b| ".repeat(50_000)),
    ] {
        refuses("", &entry, ENTRY, &["nested too deeply"]);
    }
}
