//! `Shared`, the rest of `std`, the futex, nodes and pointers.

use crate::expectations::assert_table_holds;
use crate::support::{case, check, expect, grade, reports, repository};

#[test]
#[ignore = "slow: .ci/run runs it"]
fn each_primitive_gets_the_verdicts_that_its_documentation_implies() {
    assert_table_holds("primitives");
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn each_primitive_works_on_real_threads() {
    let small = |name: &str| case("primitives").join(name);
    for (file, exercise) in [
        (small("shared_under_a_semaphore.rs"), "counter"),
        (small("rw_lock_retries.rs"), "counter"),
        (small("lazy_mutex.rs"), "counter"),
        (small("channel_per_waiter.rs"), "lock"),
        (small("thread_local_ticket.rs"), "lock"),
        (small("semaphore_per_waiter.rs"), "lock"),
        (repository("reference/mcs/node_per_call.rs"), "mcs"),
        (
            repository("reference/futex-mutex/three_values.rs"),
            "futex-mutex",
        ),
        (
            repository("reference/parking-lock/hands_over.rs"),
            "parking-lock",
        ),
    ] {
        let mut command = grade();
        command
            .arg("check")
            .arg(&file)
            .args(["--exercise", exercise]);
        command.args(["--format", "json", "--max-states", "5000"]);
        let real = reports(&command.output().unwrap())
            .remove(0)
            .real_threads
            .unwrap();
        let faults = (real.overlaps, real.lost_updates, real.stalled);
        assert_eq!(faults, (0, 0, false), "{}", file.display());
        assert!(real.entries > 0, "{}", file.display());
    }
}

#[test]
fn a_replay_names_the_node_that_was_freed() {
    let file = repository("grader-tests/wrong/clh/frees_its_own_node.rs");
    let error = check(&file, &["--exercise", "clh"]).error.unwrap();
    let mut replay = grade();
    replay
        .arg("replay")
        .arg(&file)
        .arg(error.witness.unwrap().schedule);
    let text = expect(&replay.args(["--exercise", "clh"]).output().unwrap(), 1);
    assert!(text.contains("Node[") && text.contains("freed"), "{text}");
}
