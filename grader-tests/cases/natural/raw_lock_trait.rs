// Right: the lock is behind an unsafe trait as in `lock_api`, and a benchmark is left over.

use grade::Lock;
use std::sync::atomic::{AtomicBool, Ordering::*};
use std::time::Instant;

unsafe trait RawMutex {
    const INIT: Self;
    fn lock(&self);
    unsafe fn unlock(&self);
}

struct Spin(AtomicBool);

unsafe impl RawMutex for Spin {
    const INIT: Self = Spin(AtomicBool::new(false));

    fn lock(&self) {
        while self
            .0
            .compare_exchange_weak(false, true, Acquire, Relaxed)
            .is_err()
        {}
    }

    unsafe fn unlock(&self) {
        self.0.store(false, Release);
    }
}

pub struct Solution {
    raw: Spin,
}

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self { raw: Spin::INIT }
    }

    fn enter(&self, _me: usize) {
        self.raw.lock();
    }

    fn exit(&self, _me: usize) {
        unsafe { self.raw.unlock() }
    }
}

static mut TOTAL: u64 = 0;

#[allow(dead_code)]
fn benchmark() {
    let (lock, start) = (Solution::new(2), Instant::now());
    std::thread::scope(|s| {
        for me in 0..2 {
            let lock = &lock;
            s.spawn(move || {
                lock.enter(me);
                unsafe { TOTAL += 1 };
                lock.exit(me);
            });
        }
    });
    println!("{:?}", start.elapsed());
}
