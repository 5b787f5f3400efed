//! A mutex hands each thread what the last one left in it, whatever its type, with no derives.

use dijkstra_grade::model::FailureKind::Unsupported;

use super::{ENTRY, Spinlock, explains, graded, holds};

const IMPORTS: &str =
    "use std::{cell::*, cmp::Reverse, collections::*, num::*, sync::*, time::Duration};";

/// Threads switch a mutex between two values, and check that it is always one of them.
#[track_caller]
fn alternates(items: &str, ty: &str, values: [&str; 2]) {
    let [first, second] = values;
    let items = format!(
        "{IMPORTS} {items} fn value(odd: bool) -> {ty} {{ if odd {{ {second} }} else {{ {first} }} }}"
    );
    let inside = "
        let mut held = self.data.lock().unwrap();
        assert!(held.1 == value(held.0));
        *held = (!held.0, value(!held.0));";
    let (field, value) = (
        format!("data: Mutex<(bool, {ty})>"),
        "data: Mutex::new((false, value(false)))",
    );
    holds(
        &Spinlock::new(&items, "")
            .with(&field, value)
            .inside(inside)
            .text(),
    );
}

#[test]
fn scalars_and_strings_survive() {
    alternates(
        "",
        "((i8, u64, i128, f64, char), (String, &'static str, Duration, Wrapping<u8>, Cell<u8>))",
        [
            "((-128, u64::MAX, i128::MIN, 0.1, 'é'), (String::new(), \"a\", Duration::MAX, Wrapping(1), 2.into()))",
            "((1, 0, 5, f64::INFINITY, ' '), (\"ü\\n\".into(), \"\", Duration::ZERO, Wrapping(0), 3.into()))",
        ],
    );
}

#[test]
fn collections_survive() {
    alternates(
        "",
        "(VecDeque<Option<u8>>, [Vec<()>; 2], BTreeMap<u8, Box<[bool]>>, HashMap<u8, HashSet<u8>>, Arc<u8>)",
        [
            "Default::default()",
            "([None, Some(1)].into(), [vec![()], vec![]], [(1, [true].into())].into(), \
              [(2, [3, 4].into()), (1, [].into())].into(), Arc::new(7))",
        ],
    );
}

#[test]
fn the_students_own_types_survive() {
    alternates(
        "#[derive(PartialEq)] enum Mode<T> { Idle, Busy(usize, T), Nested { inner: Box<Mode<T>> } } \
         mod private { #[derive(PartialEq, Default)] pub struct Unit; \
         #[derive(PartialEq, Default)] pub struct State { hidden: u8, #[cfg(test)] gone: u8, unit: Unit } }",
        "(Mode<private::State>, Result<u8, i8>)",
        [
            "(Mode::Idle, Ok(1))",
            "(Mode::Nested { inner: Box::new(Mode::Busy(2, Default::default())) }, Err(-1))",
        ],
    );
}

#[test]
fn a_heap_keeps_its_order_and_a_queue_its_capacity() {
    let inside = "
        let mut held = self.data.lock().unwrap();
        assert_eq!((held.0.pop(), held.1.capacity()), (Some(Reverse(1)), 5));
        held.0.push(Reverse(1));";
    let field = "data: Mutex<(BinaryHeap<Reverse<u8>>, VecDeque<u8>)>";
    let value = "data: Mutex::new(([2, 1].map(Reverse).into(), VecDeque::with_capacity(5)))";
    holds(
        &Spinlock::new(IMPORTS, "")
            .with(field, value)
            .inside(inside)
            .text(),
    );
}

#[test]
fn a_generic_monitor_and_a_static_mutex_need_no_bounds() {
    let items = format!(
        "{IMPORTS} struct Monitor<T>(Mutex<T>); \
         impl<T> Monitor<T> {{ fn with(&self, f: impl FnOnce(&mut T)) {{ f(&mut self.0.lock().unwrap()) }} }}"
    );
    let inside = "
        static TURN: Mutex<bool> = Mutex::new(false);
        let mut turn = TURN.try_lock().unwrap();
        assert!(TURN.try_lock().is_err());
        *turn ^= true;
        self.monitor.with(|it| assert_eq!(*it, [1]));";
    let lock = Spinlock::new(&items, "").with(
        "monitor: Monitor<Vec<u8>>",
        "monitor: Monitor(vec![1].into())",
    );
    holds(&lock.inside(inside).text());
}

#[test]
fn an_arc_from_new_stays_the_same_object_in_a_mutex() {
    let inside = "
        let mut queue = self.queue.lock().unwrap();
        if let Some(last) = queue.pop() {
            assert!(last.swap(false, SeqCst));
        }
        assert!(!self.mine[me].swap(true, SeqCst));
        queue.push(self.mine[me].clone());";
    let fields = "mine: Vec<Arc<AtomicBool>>, queue: Mutex<Vec<Arc<AtomicBool>>>";
    let values = "mine: (0..threads).map(|_| Arc::default()).collect(), queue: Mutex::default()";
    holds(
        &Spinlock::new(IMPORTS, "")
            .with(fields, values)
            .inside(inside)
            .text(),
    );
}

#[test]
fn what_cannot_be_copied_is_refused_at_the_lock() {
    let items = format!(
        "{IMPORTS} struct Job {{ run: fn() }} struct Noisy(u8); impl Drop for Noisy {{ fn drop(&mut self) {{}} }}"
    );
    for (ty, value, change, says) in [
        (
            "AtomicBool",
            "false.into()",
            "",
            "`AtomicBool` inside a mutex",
        ),
        (
            "Vec<Job>",
            "vec![]",
            ".push(Job { run: || () })",
            "`fn()` inside a mutex",
        ),
        (
            "Vec<&'static u8>",
            "vec![]",
            ".push(Box::leak(Box::new(7)))",
            "`&u8` inside a mutex",
        ),
        ("Noisy", "Noisy(0)", "", "`Drop`"),
        (
            "Box<dyn Send>",
            "Box::new(1)",
            "",
            "mutex of `Box<dyn Send>`",
        ),
        ("Vec<u8>", "vec![0; 9000]", "", "too large"),
    ] {
        let entry = format!("self.data.lock().unwrap(){change};");
        let (field, value) = (
            format!("data: Mutex<{ty}>"),
            format!("data: Mutex::new({value})"),
        );
        let report = graded(&Spinlock::new(&items, &entry).with(&field, &value).text());
        explains(
            &report.error.unwrap().failure,
            Unsupported,
            Some(ENTRY),
            &[says],
        );
    }
}
