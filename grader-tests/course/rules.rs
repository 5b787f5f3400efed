//! Each rule on behaviour catches what it is for, for the right reason, and lets odd but correct answers by.

use dijkstra_grade::model::FailureKind;
use dijkstra_grade::report::Status;

use super::{Graded, wrong};
use crate::expectations::assert_table_holds;
use crate::support::{grade, repository};

/// Asserts that a known-wrong file breaks a rule, in these words and at a line with this text.
#[track_caller]
fn breaks(exercise: &str, name: &str, words: &str, line: &str) -> Graded {
    let graded = wrong(exercise, name);
    let failure = &graded.says(words).0.error.as_ref().unwrap().failure;
    assert_eq!((failure.kind, graded.0.score), (FailureKind::Rule, 0));
    assert_eq!(graded.0.status, Status::Failed);
    let marked = graded
        .0
        .source
        .lines()
        .nth(failure.line.unwrap() as usize - 1);
    assert!(marked.unwrap().contains(line), "{}", graded.text());
    graded
}

#[test]
fn a_wake_without_any_contention_breaks_the_rule() {
    for name in ["always_wakes", "wakes_for_a_new_owner"] {
        breaks(
            "futex-mutex",
            name,
            "no other thread has contended",
            "wake_",
        );
    }
}

#[test]
fn a_mark_that_outlasts_its_waiters_is_shown_by_a_schedule_that_replays() {
    let graded = breaks(
        "futex-mutex",
        "mark_stays",
        "even when it is alone",
        "wake_one",
    );
    let help = graded.0.error.unwrap().failure.help.unwrap();
    let replay = grade()
        .arg("replay")
        .arg(repository("grader-tests/wrong/futex-mutex/mark_stays.rs"))
        .args([help.split('"').nth(1).unwrap(), "--exercise", "futex-mutex"])
        .output()
        .unwrap();
    let shown = String::from_utf8_lossy(&replay.stdout);
    assert!(shown.contains("for ever"), "{shown}");
}

#[test]
fn two_waiters_must_not_spin_on_one_word() {
    breaks(
        "clh",
        "waiters_share_a_flag",
        "at the same time",
        "self.held.swap",
    );
}

#[test]
fn a_waiter_must_not_spin_on_the_node_ahead_whoever_made_it() {
    breaks(
        "mcs",
        "spins_on_the_node_ahead",
        "in a node that thread",
        "while",
    );
    breaks("mcs", "spins_on_a_recycled_node", "at other times", "while");
}

#[test]
fn a_required_operation_that_decides_nothing_does_not_count() {
    breaks(
        "test-and-set",
        "swap_for_a_store",
        "does not depend on it",
        "swap",
    );
    breaks(
        "ticket",
        "counts_beside_a_bakery",
        "does not depend on it",
        "fetch_add",
    );
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn unusual_answers_get_the_verdicts_that_the_statements_imply() {
    assert_table_holds("rules");
}
