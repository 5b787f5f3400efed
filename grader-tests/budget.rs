//! One budget bounds a submission, and it is counted and never timed.

use dijkstra_grade::model::{CheckId, FailureKind};
use dijkstra_grade::report::{Evidence, Report, Status};

use crate::support::{case, check};

fn peterson(name: &str) -> Report {
    check(&case(name), &["--exercise", "peterson"])
}

#[test]
fn a_thousand_writes_that_nobody_reads_leave_a_proof() {
    let report = peterson("speed/writes_a_thousand_atomics.rs");
    assert_eq!(
        (report.status, report.needs_review),
        (Status::Passed, false)
    );
    let starvation = report.check(CheckId::StarvationFreedom).unwrap();
    assert_eq!(starvation.evidence, Some(Evidence::Exhaustive));
}

#[test]
fn more_atomics_than_the_limit_are_refused_with_the_limit() {
    let error = peterson("speed/stores_to_a_million_atomics.rs")
        .error
        .unwrap();
    assert_eq!(error.failure.kind, FailureKind::Memory);
    assert!(
        error.message.contains("more than 4096 atomics"),
        "{error:?}"
    );
}

/// Each pause is longer than a hang is given, and falls on `grade` and all its processes.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "slow: .ci/run runs it"]
fn a_paused_machine_gives_the_very_same_report() {
    use std::os::unix::process::CommandExt;
    use std::thread::sleep;
    use std::time::Duration;

    use rustix::process::{Pid, Signal, kill_process_group};

    let file = case("counters/footman_counts_meals.rs");
    let flags = ["--exercise", "dining-philosophers"];
    let plain = check(&file, &flags);

    let folder = crate::support::scratch();
    let output = folder.path().join("report.json");
    let mut command = crate::support::process();
    command.arg("check").arg(&file).args(flags);
    command.args(["--no-real-threads", "--format", "json", "--output"]);
    let mut grade = command.arg(&output).process_group(0).spawn().unwrap();
    let group = Pid::from_child(&grade);
    for _ in 0..4 {
        sleep(Duration::from_millis(50));
        kill_process_group(group, Signal::STOP).unwrap();
        sleep(Duration::from_secs(3));
        kill_process_group(group, Signal::CONT).unwrap();
    }
    grade.wait().unwrap();
    let text = std::fs::read_to_string(output).unwrap();
    let paused: dijkstra_grade::report::Document = serde_json::from_str(&text).unwrap();
    assert_eq!(paused.reports, [plain]);
}
