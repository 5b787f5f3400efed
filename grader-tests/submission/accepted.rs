//! Correct code that looks like something refused, or that strains the generated code, still builds.

use super::{Spinlock, build};

#[track_caller]
fn builds(lock: Spinlock) {
    if let Err(failure) = build(&lock.text()) {
        panic!("{failure:#?}");
    }
}

#[test]
fn comments_strings_and_own_names_are_not_mistaken_for_refused_ones() {
    builds(Spinlock::new(
        "/* unsafe, static mut, todo!() */ fn spawn() {} struct Instant; \
         mod fs { pub fn read() {} pub fn main() {} } \
         macro_rules! include { () => {} } macro_rules! todo { () => {} }",
        r#"spawn(); let env = Instant; fs::read(); include!(); todo!(); let _ = "unsafe fn main";"#,
    ));
}

#[test]
fn tests_may_do_what_solutions_may_not() {
    builds(Spinlock::new(
        "#[cfg(test)] mod tests { static mut N: u8 = 0; thread_local!(static X: u8 = 0); \
         #[test] fn t() { std::thread::spawn(|| unsafe { N += 1 }); todo!() } } \
         #[test] fn loose() { todo!() } #[cfg(any())] fn main() {}",
        "#[cfg(test)] unsafe { std::hint::unreachable_unchecked() };",
    ));
}

#[test]
fn a_leftover_main_is_ignored() {
    builds(Spinlock::new(
        "use std::time::Instant; struct Before;/** An experiment. */ pub fn main() { \
         static mut N: u8 = 0; static M: u8 = 0; let _ = Instant::now(); \
         std::thread::spawn(|| unsafe { N += M }); todo!() }",
        "",
    ));
}

#[test]
fn what_only_a_demonstration_uses_is_ignored() {
    builds(Spinlock::new(
        "use std::{cell::UnsafeCell, thread}; static mut N: u8 = 0; struct Tally(UnsafeCell<u8>); \
         unsafe impl Sync for Tally {} impl Tally { fn new() -> Self { Self(0.into()) } } \
         impl Solution { pub fn stress(&self) { let tally = Tally::new(); \
         thread::scope(|_| unsafe { *tally.0.get() += N }) } } \
         mod bench { pub fn demo() { std::time::Instant::now(); env!(\"PATH\"); } }",
        "let demo = me; assert!(demo < 99);",
    ));
}

#[test]
fn unsafe_that_does_nothing_unsafe_is_harmless() {
    builds(Spinlock::new(
        "unsafe impl Send for Solution {} unsafe impl std::marker::Sync for Solution {} \
         unsafe trait Raw { unsafe fn peek(&self) -> bool; } \
         unsafe impl Raw for Solution { unsafe fn peek(&self) -> bool { self.held.load(SeqCst) } }",
        "while unsafe { self.peek() } {}",
    ));
}

#[test]
fn each_stable_item_of_the_library_may_be_imported() {
    let sysroot = std::process::Command::new("rustc")
        .arg("--print=sysroot")
        .output();
    let sysroot = String::from_utf8(sysroot.unwrap().stdout).unwrap();
    let page = |name: &str| {
        std::fs::read_to_string(format!("{}/share/doc/rust/html/std/{name}", sysroot.trim()))
            .expect("this test reads the documentation: run `rustup component add rust-docs`")
    };
    let index = page("all.html");
    let links = index.split("<li><a href=\"").skip(1);
    let import = |link: &str| {
        let (link, rest) = link
            .split_once("\">")
            .filter(|it| it.0.ends_with(".html"))?;
        let (path, text) = (rest.split_once('<')?.0, page(link));
        let heading = text.split_once("sub-heading")?.1.split_once("</div>")?.0;
        let is_portable = !text.contains("stab portability") && !path.starts_with("os::");
        let is_stable =
            heading.contains("class=\"since\"") && !path.contains("intrinsics") && path != "try";
        (is_portable && is_stable && !link.starts_with("primitive."))
            .then(|| format!("const _: () = {{ use std::{path}; }};"))
    };
    let imports = Vec::from_iter(links.filter_map(import));
    assert!(imports.len() > 500);
    builds(Spinlock::new(&imports.join("\n"), ""));
}

#[test]
fn an_import_of_something_refused_is_harmless_while_it_is_unused() {
    builds(Spinlock::new(
        "use std::{thread::{self, spawn, JoinHandle}, fs, time::{Duration, Instant},\n env, \
         sync::{RwLock, mpsc::*}}; use fs::File;",
        "thread::sleep(Duration::ZERO);",
    ));
}

#[test]
fn every_name_that_is_refused_may_be_imported_in_any_way() {
    builds(Spinlock::new(
        "use std::{arch, backtrace::Backtrace, env::args, net::*, os, path::{self, Path}, \
         hash::RandomState, collections::hash_map::RandomState as Random, io::{stdin, pipe}, \
         panic::{catch_unwind, resume_unwind, set_hook, take_hook}, sync::{OnceState, ONCE_INIT, Weak}, \
         process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, CommandArgs, CommandEnvs, \
         ExitCode, ExitStatus, Output, Stdio, Termination, id}, time::{SystemTime, UNIX_EPOCH}, \
         thread::{self, scope, Builder, Scope, ScopedJoinHandle, available_parallelism}}; \
         use grade::{abi, problem, rt::modelled, spec}; use thread::spawn as go; \
         extern crate std as s; use s::fs; use ::core::net::Ipv6Addr; \
         mod inner { use super::fs::File; use std::*; use time::Instant; }",
        "",
    ));
}

#[test]
fn denied_lints_fail_nothing() {
    let text = Spinlock::new("fn unused() {}", "let BadName = 1;").text();
    build(&format!(
        "#![deny(warnings)] #![forbid(unsafe_code)] {text}"
    ))
    .unwrap();
}

#[test]
fn a_case_that_never_arises_may_be_unimplemented() {
    builds(Spinlock::new("", "if me > 99 { unimplemented!() }"));
}

#[test]
fn every_way_to_reach_the_library_works() {
    let text = Spinlock::new(
        "extern crate alloc; use alloc::sync::Arc; use core::sync::atomic::AtomicU8; \
         use std::prelude::v1::*; use std::{io::Write, *};",
        r#"let _: Vec<u8> = alloc::vec![1]; core::hint::spin_loop(); std::println!("{}", dbg!(me));
           writeln!(io::stderr().lock(), "x").unwrap(); if me > 99 { std::panic!("no") }"#,
    )
    .with("n: Arc<AtomicU8>", "n: Arc::default()")
    .text();
    build(&format!("#!/usr/bin/env rust-script\n{text}")).unwrap();
}

#[test]
fn any_struct_or_enum_may_be_declared() {
    builds(Spinlock::new(
        "struct Tail { a: u8, b: [u8] } union Either { a: u8 } #[repr(packed)] struct Tight(u8, u32); \
         enum Never {} struct Odd(#[cfg(test)] u8, u16); struct Raw { r#type: fn() -> u8 } \
         struct Wide<'a, T: ?Sized = u8, const N: usize = { 1 + 1 }>(&'a T, [u8; N]) where T: 'a; \
         enum Tree { Leaf, #[cfg(test)] Gone(u8), Node { kids: Vec<Self>, #[cfg(test)] gone: u8 } } \
         #[cfg(test)] static GONE: u8 = 0; static NAME: &str = \"é\";",
        "struct Local(u8); static LOCAL: Local = Local(1); let cell = std::cell::Cell::new(me);",
    ));
}

#[test]
fn an_arc_may_hold_a_trait_object() {
    let lock = Spinlock::new("use std::sync::Arc;", "(self.pause)();");
    builds(lock.with(
        "pause: Arc<dyn Fn() + Send + Sync>",
        "pause: Arc::new(|| ())",
    ));
}

#[test]
fn an_arc_may_be_counted_or_converted() {
    for entry in [
        "let _: Arc<[usize]> = Arc::new([me]);",
        "let _ = Arc::downgrade(&Arc::new(me)).upgrade();",
        "let _: (Arc<str>, Arc<[u8]>, Arc<[u8]>) = (\"\".into(), [1].into(), Arc::default()); \
         let _: Arc<u8> = Box::new(1).into(); println!(\"{:p}\", Arc::new(me));",
    ] {
        builds(Spinlock::new("use std::sync::Arc;", entry));
    }
}

#[test]
fn a_long_table_is_not_deep_nesting() {
    let table = format!("const TABLE: [u8; 9000] = [{}];", "1, ".repeat(9000));
    builds(Spinlock::new(&table, ""));
}

#[test]
fn only_a_static_item_counts_as_a_static() {
    let has_statics = |items| build(&Spinlock::new(items, "").text()).unwrap().has_statics;
    assert!(!has_statics("const NAME: &'static str = \"static\";"));
    assert!(has_statics(
        "macro_rules! m { () => { static N: u8 = 0; } } m!();"
    ));
}

#[test]
fn the_manuals_example_compiles() {
    let page = include_str!("../../docs/writing-solutions.md");
    let example = page.split("```").nth(1).unwrap();
    build(example.strip_prefix("rust").unwrap()).unwrap();
}
