//! Grades several files at a time.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use anyhow::Result;

/// Each job may hold a search of its own, so memory rather than cores is the limit.
const MOST_AT_ONCE: usize = 8;

/// Maps `items` in order, and starts no more after an error. `progress` is told how many are done.
///
/// These are plain threads: a rayon thread that waits inside one search would begin another job.
pub fn map_in_parallel<T: Sync, U: Send>(
    items: &[T],
    progress: impl Fn(usize) + Sync,
    job: impl Fn(&T) -> Result<U> + Sync,
) -> Result<Vec<U>> {
    let waiting = Mutex::new(items.iter().enumerate());
    let done = Mutex::new(Vec::new());
    let failed = AtomicBool::new(false);
    let next = || {
        waiting
            .lock()
            .ok()?
            .next()
            .filter(|_| !failed.load(Relaxed))
    };
    let work = || {
        while let Some((index, item)) = next() {
            let result = job(item);
            failed.fetch_or(result.is_err(), Relaxed);
            let mut done = done.lock().expect("no job runs under this lock");
            done.push((index, result));
            progress(done.len());
        }
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    progress(0);
    thread::scope(|scope| {
        for _ in 1..cores.min(MOST_AT_ONCE).min(items.len()) {
            // As much stack as the main thread, since the parser recurses on nested code.
            let helper = thread::Builder::new().stack_size(8 << 20);
            // A helper that cannot start leaves its share to the others.
            let _ = helper.spawn_scoped(scope, work);
        }
        work();
    });
    let mut done = done.into_inner().expect("no job runs under this lock");
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}
