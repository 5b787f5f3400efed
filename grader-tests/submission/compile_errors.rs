//! A file that does not compile gets the compiler's message on the student's own text, and advice.

use dijkstra_grade::model::FailureKind::{Compile, Empty, NoSolution};

use super::{ENTRY, ITEMS, Spinlock, rejects};

#[test]
fn an_error_shows_the_students_file_and_line_as_written() {
    let text = Spinlock::new("struct A; fn f() -> A { self::A.0 }", "self.held.load();").text();
    let line = "3 | struct A; fn f() -> A { self::A.0 }";
    rejects(
        &text,
        Compile,
        ITEMS,
        &["--> mine.rs:3:33", line, "--> mine.rs:8:19"],
    );
}

#[test]
fn an_unclosed_brace_is_reported_within_the_file() {
    let text = Spinlock::new("", "if me == 0 {").text();
    rejects(&text, Compile, 13, &["unclosed delimiter", "if me == 0 {"]);
}

#[test]
fn only_the_first_errors_are_shown() {
    let text = Spinlock::new("", "a; b; c; d; e;").text();
    let failure = rejects(&text, Compile, ENTRY, &["`c`", "2 more errors"]);
    assert!(!failure.message.contains("`d`"));
}

#[test]
fn a_plain_field_that_changes_should_be_an_atomic() {
    let lock = Spinlock::new("", "self.flag[me] = true;").with("flag: Vec<bool>", "flag: vec![]");
    rejects(
        &lock.text(),
        Compile,
        ENTRY,
        &["`flag`", "`Vec<AtomicBool>`"],
    );
    let text = Spinlock::default()
        .text()
        .replace("enter(&self", "enter(&mut self");
    rejects(&text, Compile, 7, &["Keep `&self`", "AtomicBool"]);
}

#[test]
fn a_cell_field_should_be_an_atomic() {
    for cell in ["Cell", "RefCell"] {
        let field = format!("turn: std::cell::{cell}<usize>");
        let text = Spinlock::default().with(&field, "turn: 0.into()").text();
        let failure = rejects(&text, Compile, 5, &["`turn` on line 4", "`AtomicUsize`"]);
        assert!(!failure.message.contains("RwLock"), "{}", failure.message);
    }
}

#[test]
fn other_crates_are_not_available() {
    let text = Spinlock::new("use rand::Rng;", "").text();
    rejects(&text, Compile, ITEMS, &["`rand`", "`std` and `grade`"]);
}

#[test]
fn a_file_without_code_is_empty() {
    for text in ["", " \n\n", "// to do\n/* later */"] {
        rejects(text, Empty, None, &["mine.rs is empty", "grade::Lock"]);
    }
}

#[test]
fn a_missing_solution_or_trait_is_named() {
    let renamed = Spinlock::default().text().replace("Solution", "Spin");
    let other_trait = "pub struct Solution; impl grade::PidAllocator for Solution {
        fn new(_: u32) -> Self { Self } fn allocate(&self) -> u32 { 0 } }";
    for (text, says) in [
        (renamed.as_str(), "no type named `Solution`"),
        ("pub struct Solution;", "does not implement `grade::Lock`"),
        (other_trait, "does not implement `grade::Lock`"),
        ("pub struct Solution<T>(T);", "generic parameters"),
    ] {
        rejects(text, NoSolution, None, &[says, "impl Lock for Solution"]);
    }
}

#[test]
fn a_constant_that_never_finishes_is_stopped_at_its_line() {
    let text = Spinlock::new("const N: u8 = loop {};", "let _ = N;").text();
    rejects(&text, Compile, ITEMS, &["takes too long", "on line 3"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_macro_that_grows_without_end_is_stopped() {
    let items = "macro_rules! m { ($($t:tt)*) => { m! { $($t)* $($t)* } } } m! { x }";
    rejects(
        &Spinlock::new(items, "").text(),
        Compile,
        None,
        &["takes too", "macro"],
    );
}

#[test]
fn a_guard_that_is_bound_to_an_underscore_is_the_error_that_rustc_gives() {
    let text = |entry| {
        let lock = Spinlock::new("use std::sync::{Mutex, RwLock};", entry);
        lock.with("m: Mutex<u8>, r: RwLock<u8>", "m: 0.into(), r: 0.into()")
            .text()
    };
    for entry in [
        "let _ = self.m.lock();",
        "let _ = self.r.read().unwrap();",
        "let (_, n) = (self.m.lock().unwrap(), 1);",
    ] {
        let says = ["non-binding let on a synchronization lock", "`_guard`"];
        rejects(&text(entry), Compile, ENTRY, &says);
    }
    for entry in [
        "let _ = *self.m.lock().unwrap();",
        "#[allow(let_underscore_lock)] let _ = self.m.lock();",
        "#[deny(unused_variables)] let (_, unused) = (1, 2);",
    ] {
        super::build(&text(entry)).unwrap();
    }
}

#[test]
fn code_that_is_left_out_or_erased_must_still_be_valid() {
    for (items, entry, line, says) in [
        ("fn unused() -> u8 { true }", "", ITEMS, "mismatched types"),
        ("unsafe fn f() {}", "f();", ENTRY, "call to unsafe function"),
    ] {
        rejects(&Spinlock::new(items, entry).text(), Compile, line, &[says]);
    }
}

#[test]
fn code_that_is_left_out_shows_no_variable_of_the_environment() {
    let items = "fn unused() { compile_error!(env!(\"PATH\")) }";
    super::build(&Spinlock::new(items, "").text()).unwrap();
    let broken = Spinlock::new(items, "let n: u8 = true;").text();
    let failure = super::build(&broken).err().unwrap();
    assert!(
        failure.message.contains("cannot follow `env`"),
        "{failure:?}"
    );
}
