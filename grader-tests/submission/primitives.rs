//! A lock made of each primitive works, in the model and on real threads.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;

use dijkstra_grade::guest::sync::{BinarySemaphore, Mutex, Semaphore};

use super::holds;

#[track_caller]
fn is_a_lock(ty: &str, value: &str, enter: &str, exit: &str) {
    holds(&format!(
        "use grade::sync::*;
        pub struct Solution({ty});
        impl grade::Lock for Solution {{
            fn new(_: usize) -> Self {{ Self({value}) }}
            fn enter(&self, me: usize) {{ {enter} }}
            fn exit(&self, me: usize) {{ {exit} }}
        }}"
    ));
}

#[test]
fn a_semaphore_of_one_is_a_lock() {
    is_a_lock(
        "Semaphore",
        "Semaphore::new(1)",
        "self.0.wait()",
        "self.0.signal()",
    );
    is_a_lock(
        "Semaphore",
        "Semaphore::weak(1)",
        "self.0.down()",
        "self.0.up()",
    );
}

#[test]
fn a_binary_semaphore_loses_a_signal_at_one() {
    let value = "{ let it = BinarySemaphore::new(1); it.signal(); it }";
    is_a_lock("BinarySemaphore", value, "self.0.wait()", "self.0.signal()");
}

#[test]
fn an_owned_mutex_is_a_lock() {
    is_a_lock("Mutex", "Mutex::new()", "self.0.lock()", "self.0.unlock()");
}

#[test]
fn blocking_while_releasing_a_guard_loses_no_wake_up() {
    is_a_lock(
        "Guard<std::collections::VecDeque<usize>>",
        "Guard::default()",
        "let mut queue = self.0.lock();
         queue.push_back(me);
         if queue.len() > 1 { block_and_release(queue) }",
        "let mut queue = self.0.lock();
         assert_eq!(queue.pop_front(), Some(me));
         if let Some(&next) = queue.front() { wakeup(next) }",
    );
}

#[test]
fn a_monitor_is_a_lock() {
    is_a_lock(
        "std::sync::Mutex<bool>, std::sync::Condvar",
        "false.into(), Default::default()",
        "*self.1.wait_while(self.0.lock().unwrap(), |busy| *busy).unwrap() = true",
        "*self.0.lock().unwrap() = false; self.1.notify_one()",
    );
}

#[test]
fn a_semaphore_keeps_its_signals_in_a_students_own_test() {
    let (items, done) = (Semaphore::new(0), BinarySemaphore::new(0));
    let consumed = AtomicBool::new(false);
    items.signal();
    items.signal();
    thread::scope(|scope| {
        scope.spawn(|| {
            (0..3).for_each(|_| items.wait());
            consumed.store(true, SeqCst);
            done.signal();
        });
        assert!(!consumed.load(SeqCst));
        items.signal();
        done.wait();
        assert!(consumed.load(SeqCst));
    });
}

#[test]
fn a_real_thread_cannot_unlock_a_mutex_that_another_holds() {
    let mutex = Mutex::new();
    mutex.lock();
    let panic = thread::scope(|scope| scope.spawn(|| mutex.unlock()).join()).unwrap_err();
    let message = panic.downcast_ref::<&str>().unwrap();
    assert!(message.contains("does not hold"));
    mutex.unlock();
}
