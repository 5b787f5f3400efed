//! The real-thread stage, in what does not depend on luck or on the number of processors.

use dijkstra_grade::report::{RealThreads, Report};

use crate::support::{BINARY, cache, case, grade, reports, repository};

fn run(file: std::path::PathBuf, exercise: &str) -> (Report, RealThreads) {
    let output = grade()
        .arg("check")
        .arg(file)
        .args(["--format", "json", "--exercise", exercise])
        .output();
    let report = reports(&output.unwrap()).remove(0);
    (report.clone(), report.real_threads.unwrap())
}

#[test]
fn a_correct_lock_shows_no_fault_and_every_thread_has_a_share() {
    let (report, real) = run(case("memory/peterson_fenced.rs"), "lock");
    assert_eq!(
        (
            real.overlaps,
            real.lost_updates,
            real.stalled,
            report.needs_review
        ),
        (0, 0, false, false)
    );
    assert_eq!(
        (real.shares.len(), real.shares.iter().sum::<u64>()),
        (2, real.entries)
    );
    assert!(real.shares.iter().all(|&share| share > 0));
}

#[test]
fn a_deadlock_ends_the_stage_by_itself() {
    let (report, real) = run(case("criteria/forgets_to_release.rs"), "lock");
    assert_eq!(
        (real.entries, real.stalled, report.needs_review),
        (1, true, false)
    );
}

#[test]
fn a_problem_that_ends_is_run_and_checked_again_and_again() {
    let (_, real) = run(repository("exercises/counter/starter.rs"), "counter");
    assert!(real.entries > 0 && real.shares.is_empty() && !real.stalled);
}

#[cfg(target_os = "linux")]
#[test]
fn one_processor_is_enough() {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let allowed = status
        .split("Cpus_allowed_list:")
        .nth(1)
        .unwrap()
        .trim_start();
    let first = allowed.split([',', '-', '\n']).next().unwrap();
    let mut command = std::process::Command::new("taskset");
    command
        .env("GRADE_CACHE_DIR", cache())
        .args(["-c", first, BINARY, "check", "--format", "json"]);
    let report = reports(&command.arg(case("criteria/ticket.rs")).output().unwrap()).remove(0);
    let real = report.real_threads.unwrap();
    assert_eq!(
        (real.cpus, real.stalled, real.overlaps, report.score),
        (1, false, 0, 100)
    );
    assert!(real.entries > 0);
}
