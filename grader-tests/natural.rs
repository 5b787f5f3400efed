//! Answers as students and books write them, with all that such code uses of Rust and its libraries.

use crate::expectations::assert_table_holds;
use crate::support::{case, grade, reports};

#[test]
#[ignore = "slow: .ci/run runs it"]
fn each_natural_answer_gets_its_verdict() {
    assert_table_holds("natural");
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn each_answer_that_was_written_from_a_statement_gets_its_verdict() {
    assert_table_holds("fresh");
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn what_such_answers_use_works_on_real_threads() {
    for (file, exercise) in [
        ("downgrade_keeps_writers_out.rs", "counter"),
        ("boxed_lock_of_a_slice.rs", "counter"),
        ("futex_from_the_book.rs", "futex-mutex"),
        ("backoff_and_padding.rs", "test-and-set"),
        ("guard_over_unsafe_cell.rs", "pointer-lock"),
    ] {
        let mut command = grade();
        command.arg("check").arg(case("natural").join(file));
        command.args(["--exercise", exercise, "--threads", "2", "--format", "json"]);
        let report = reports(&command.output().unwrap()).remove(0);
        let real = report.real_threads.unwrap();
        let faults = (real.overlaps, real.lost_updates, real.stalled, real.stopped);
        assert_eq!(faults, (0, 0, false, None), "{file}");
        assert!(real.entries > 0, "{file}");
    }
}
