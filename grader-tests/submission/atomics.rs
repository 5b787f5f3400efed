//! Every method of every atomic means what it does in `std`, in the model and on real threads.

use dijkstra_grade::model::FailureKind;

use super::{ENTRY, Spinlock, explains, graded, holds};

/// Checks one integer atomic, and leaves it as it was. `$t` is its integer type.
const INTEGER: &str = "macro_rules! integer { ($a:expr, $t:ident) => {{
    let a = &$a;
    assert_eq!(a.swap($t::MAX, SeqCst), 3);
    assert_eq!(a.fetch_add(1, SeqCst), $t::MAX);
    assert_eq!(a.fetch_sub(1, SeqCst), $t::MIN);
    assert_eq!(a.fetch_and(6, SeqCst), $t::MAX);
    assert_eq!(a.fetch_or(3, SeqCst), 6);
    assert_eq!(a.fetch_xor(2, SeqCst), 7);
    assert_eq!(a.fetch_nand(4, SeqCst), 5);
    assert_eq!(a.fetch_max(1, SeqCst), !4);
    assert_eq!(a.fetch_min(2, SeqCst), <$t>::max(!4, 1));
    a.store(!0, SeqCst);
    assert_eq!(a.compare_exchange(0, 1, SeqCst, SeqCst), Err(!0));
    assert_eq!(a.compare_exchange(!0, 1, SeqCst, SeqCst), Ok(!0));
    while a.compare_exchange_weak(1, 2, SeqCst, SeqCst).is_err() {}
    assert_eq!(a.compare_and_swap(2, 4, SeqCst), 2);
    assert_eq!(a.fetch_update(SeqCst, SeqCst, |_| None), Err(4));
    assert_eq!(a.try_update(SeqCst, SeqCst, |n| Some(n ^ 1)), Ok(4));
    assert_eq!(a.update(SeqCst, SeqCst, |_| 3), 5);
    assert_eq!(a.load(SeqCst), 3);
}} }";

#[test]
fn integer_atomics_wrap_and_compare_at_their_own_width() {
    let types = [
        "u8", "u16", "u32", "u64", "usize", "i8", "i16", "i32", "i64", "isize",
    ];
    let each = |part: fn(&str, String) -> String| {
        let atomic = |ty: &str| format!("Atomic{}{}", ty[..1].to_uppercase(), &ty[1..]);
        types.map(|ty| part(ty, atomic(ty))).concat()
    };
    let items = format!("use std::sync::atomic::*; {INTEGER}");
    let fields = each(|ty, atomic| format!("{ty}: {atomic},"));
    let values = each(|ty, atomic| format!("{ty}: {atomic}::from(3),"));
    let inside = each(|ty, _| format!("integer!(self.{ty}, {ty});"));
    holds(
        &Spinlock::new(&items, "")
            .with(&fields, &values)
            .inside(&inside)
            .text(),
    );
}

#[test]
fn a_boolean_atomic_has_boolean_operations() {
    let inside = "
        let b = &self.b;
        assert!(b.fetch_nand(true, SeqCst));
        assert!(!b.fetch_nand(true, SeqCst));
        assert!(b.fetch_not(SeqCst));
        assert!(!b.fetch_or(true, SeqCst));
        assert!(b.fetch_xor(true, SeqCst));
        assert!(!b.fetch_and(true, SeqCst));
        fence(SeqCst);
        compiler_fence(SeqCst);
        assert_eq!(b.compare_exchange(false, true, SeqCst, SeqCst), Ok(false));
        assert_eq!(format!(\"{b:?}\"), \"true\");";
    let value =
        "b: { let mut b = AtomicBool::default(); *b.get_mut() = true; b.into_inner().into() }";
    let lock = Spinlock::new("use std::sync::atomic::*;", "");
    holds(&lock.with("b: AtomicBool", value).inside(inside).text());
}

#[test]
fn what_new_stores_is_the_initial_value() {
    let items = "static READY: AtomicBool = AtomicBool::new(false);";
    let lock = Spinlock::new(items, "assert!(READY.load(SeqCst));");
    holds(
        &lock
            .with("unit: ()", "unit: READY.store(true, SeqCst)")
            .text(),
    );
}

#[test]
fn an_impossible_ordering_panics_at_the_students_line() {
    for (entry, says) in [
        ("self.held.load(Release);", "release load"),
        ("self.held.store(false, AcqRel);", "acquire-release store"),
        (
            "self.held.compare_exchange(true, true, SeqCst, Release);",
            "release failure ordering",
        ),
        ("std::sync::atomic::fence(Relaxed);", "relaxed fence"),
    ] {
        let report = graded(&Spinlock::new("use std::sync::atomic::Ordering::*;", entry).text());
        explains(
            &report.error.unwrap().failure,
            FailureKind::Panic,
            Some(ENTRY),
            &[says],
        );
    }
}

#[test]
fn a_witness_uses_the_students_names() {
    let lock = Spinlock::new(
        "use std::sync::Arc; #[derive(Default)] #[repr(align(64))] struct Padded<T>(T); \
         mod inner { use super::*; #[derive(Default)] pub struct Node { next: AtomicBool } \
         impl Node { pub fn next(&self) -> &AtomicBool { &self.next } } }",
        "static LOCAL: AtomicBool = AtomicBool::new(false); \
         for it in [&LOCAL, &self.flag[1].0, self.nodes[0].next(), &self.pair.1] { it.store(true, SeqCst) } \
         panic!();",
    );
    let lock = lock.with(
        "flag: [Padded<AtomicBool>; 2], nodes: Arc<Vec<inner::Node>>, pair: (u8, AtomicBool), f: fn()",
        "flag: Default::default(), nodes: Arc::new(vec![Default::default()]), pair: (0, false.into()), f: || ()",
    );
    let witness = graded(&lock.text()).error.unwrap().witness.unwrap();
    let witness = serde_json::to_string(&witness).unwrap();
    for name in ["\"LOCAL", "\"flag[1]", "\"nodes[0].next", "\"pair.1"] {
        assert!(witness.contains(name), "no {name} in {witness}");
    }
    assert!(!witness.contains("flag[1].0"));
}

#[test]
fn helpers_that_take_no_step_leave_the_state_finite() {
    let items =
        "use std::{collections::HashMap, hint, io::Write, sync::Arc, thread, time::Duration};";
    let entry = "
        let shared = Arc::clone(&self.shared);
        while shared.swap(true, SeqCst) {
            let mut seen = HashMap::from([(me, Arc::new(me).clone())]);
            seen.insert(9, Arc::new(seen.len()));
            std::io::stdout().flush().unwrap();
            hint::spin_loop();
            thread::yield_now();
            thread::sleep(Duration::from_secs(3600));
        }
        shared.store(false, SeqCst);";
    holds(
        &Spinlock::new(items, entry)
            .with("shared: Arc<AtomicBool>", "shared: Arc::default()")
            .text(),
    );
}

#[test]
fn an_atomic_can_be_taken_apart_in_a_constant() {
    let items = "const FREE: bool = AtomicBool::new(false).into_inner(); \
                 const fn place(it: &AtomicBool) -> *mut bool { it.as_ptr() }";
    holds(&Spinlock::new(items, "assert!(!FREE && !place(&self.held).is_null());").text());
}
