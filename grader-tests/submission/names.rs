//! A name means what it resolves to, and how it is spelled decides nothing.

use dijkstra_grade::model::FailureKind::Unsupported;

use super::{ENTRY, Spinlock, build, explains, graded, holds};

/// The phrase with the number of states, for a lock whose helper has a given name. Its mutex holds a
/// reference, a box and a vector with room to spare, each of which could be followed in another way.
fn states(helper: &str) -> String {
    let items = format!(
        "use std::sync::Mutex; struct Log {{ text: &'static str, last: Box<u8>, all: Vec<u8> }} \
         impl Log {{ pub fn {helper}(&mut self) {{ self.all.push(1); self.all.pop(); self.last = Box::new(0) }} }}"
    );
    let inside = format!("let mut {helper} = self.log.lock().unwrap(); {helper}.{helper}();");
    let value = "log: Mutex::new(Log { text: \"\", last: Box::new(0), all: vec![] })";
    let lock = Spinlock::new(&items, "").with("log: Mutex<Log>", value);
    holds(&lock.inside(&inside).text()).checks.remove(0).summary
}

#[test]
fn a_helper_with_a_name_of_the_library_gives_the_same_states() {
    let plain = states("note");
    for helper in ["capacity", "leak", "as_ptr"] {
        assert_eq!(states(helper), plain, "{helper}");
    }
}

#[test]
fn the_librarys_function_counts_beside_a_helper_of_the_same_name() {
    let items = "use std::sync::Mutex; struct Ring(Vec<u8>); \
                 impl Ring { fn capacity(&self) -> usize { self.0.capacity() } }";
    let lock = Spinlock::new(
        items,
        "assert_eq!(self.ring.lock().unwrap().capacity(), 5);",
    );
    holds(
        &lock
            .with(
                "ring: Mutex<Ring>",
                "ring: Ring(Vec::with_capacity(5)).into()",
            )
            .text(),
    );

    let items = "use std::sync::Mutex; fn leak() -> &'static u8 { Box::leak(Box::new(7)) }";
    let lock = Spinlock::new(items, "*self.kept.lock().unwrap() = Some(leak());");
    let report = graded(
        &lock
            .with("kept: Mutex<Option<&'static u8>>", "kept: None.into()")
            .text(),
    );
    let failure = report.error.unwrap().failure;
    explains(&failure, Unsupported, Some(ENTRY), &["leaked"]);
}

#[test]
fn an_alias_of_a_handle_still_leads_to_a_node() {
    let items = "use std::sync::{Arc as Counted, Mutex};";
    let inside = "let mine = Counted::new(AtomicBool::new(true)); assert!(mine.load(SeqCst));";
    let lock =
        Spinlock::new(items, "").with("all: Mutex<Vec<Counted<AtomicBool>>>", "all: vec![].into()");
    holds(&lock.inside(inside).text());
}

#[test]
fn only_a_type_that_has_a_destructor_is_kept_out_of_a_mutex() {
    let items = "mod other { pub struct Count; impl Drop for Count { fn drop(&mut self) {} } } \
                 trait Drop {} struct Count(u8); impl Drop for Count {}";
    let lock = Spinlock::new(items, "self.count.lock().unwrap().0 = 1;");
    holds(
        &lock
            .with("count: std::sync::Mutex<Count>", "count: Count(0).into()")
            .text(),
    );
}

#[test]
fn own_names_are_not_refused_as_the_librarys() {
    for (items, entry) in [
        ("fn main() {}", "main();"),
        ("fn main(_: usize) {}", "Some(me).map(main);"),
        (
            "struct AtomicLog; impl AtomicLog { fn store(&self) {} } const LOG: AtomicLog = AtomicLog;",
            "LOG.store();",
        ),
        ("", "macro_rules! todo { () => {} } todo!();"),
        (
            "mod time { pub struct Instant; } use std::*; use self::time::Instant;",
            "let _ = Instant;",
        ),
    ] {
        if let Err(failure) = build(&Spinlock::new(items, entry).text()) {
            panic!("{items} {entry}: {failure:#?}");
        }
    }
}

#[test]
fn only_the_librarys_hash_table_is_one() {
    let has_tables = |items| {
        build(&Spinlock::new(items, "").text())
            .unwrap()
            .has_hash_tables
    };
    assert!(!has_tables(
        "struct HashMap<T>(T); type Mine = HashMap<u8>;"
    ));
    assert!(has_tables(
        "use std::collections::HashSet as Set; type Mine = Set<u8>;"
    ));
}
