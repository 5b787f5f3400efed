//! The Locks table. `lock` itself is covered by the cases with known verdicts.

use dijkstra_grade::model::CheckId::*;
use dijkstra_grade::model::Fault::*;
use dijkstra_grade::model::{Choice, Schedule};
use dijkstra_grade::report::{Phase, Status, Verdict, Witness};

use super::{graded, reference, wrong};
use crate::support::{expect, reference_source, run, scratch, write};

#[test]
fn peterson_with_the_turn_set_before_the_flag_lets_both_in() {
    wrong("peterson", "turn_before_flag").overlaps();
}

#[test]
fn peterson_has_bound_one_and_passes_without_generality() {
    let graded = reference("peterson", "turn");
    assert_eq!(graded.check(BoundedWaiting, Verdict::Pass).bound, Some(1));
    assert!(!graded.check(Generality, Verdict::Fail).required);
    assert_eq!((graded.0.status, graded.0.score), (Status::Passed, 100));
}

#[test]
fn the_four_attempts_before_dekker_each_fail_in_their_own_way() {
    wrong("dekker", "alternation").shows(NoBlockingInRemainder, BlockedByRemainder);
    wrong("dekker", "check_then_flag").overlaps();
    for (name, fault) in [("flag_then_check", Deadlock), ("polite_flags", Livelock)] {
        let graded = wrong("dekker", name);
        graded
            .passes(&[MutualExclusion, NoBlockingInRemainder])
            .shows(Progress, fault);
    }
}

#[test]
fn the_filter_lock_starves_nobody_yet_waiting_is_unbounded_from_three_threads() {
    let two = graded("reference", "filter", "filter", &["--threads", "2"]);
    assert_eq!(two.check(BoundedWaiting, Verdict::Pass).bound, Some(1));

    let graded = reference("filter", "filter");
    let witness = graded
        .passes(&[StarvationFreedom])
        .shows(BoundedWaiting, Overtaking);
    assert_eq!(witness.threads.len(), 3);
    assert_eq!(graded.check(BoundedWaiting, Verdict::Fail).bound, None);
    assert_eq!(graded.0.score, 100);
}

#[test]
fn the_bakery_needs_a_tie_break_and_choosing() {
    wrong("bakery", "less_than").overlaps();
    wrong("bakery", "less_or_equal")
        .passes(&[MutualExclusion])
        .shows(Progress, Deadlock);
    wrong("bakery", "no_choosing").overlaps();
}

/// No run reaches these tickets: 5 and 6 would have to be served while 3 waits. So they are preset,
/// and a thread that has been served stays in its exit code.
#[test]
fn the_bakery_serves_tickets_3_0_7_4_8_in_the_order_0_3_2_4() {
    const DRAW: &str = "1 + self.number.iter().map(|n| n.load(SeqCst)).max().unwrap()";
    const LEAVE: &str = "self.number[me].store(0, SeqCst);";
    let bakery = reference_source("bakery/choosing.rs");
    assert!(bakery.contains(DRAW) && bakery.contains(LEAVE));
    let source = bakery
        .replace(DRAW, "[3, 0, 7, 4, 8][me]")
        .replace(LEAVE, &format!("loop {{ {LEAVE} }}"));
    let folder = scratch();
    write(folder.path(), "bakery.rs", source);

    // The doorways, then turns that favour the threads that should come last.
    let schedule = format!("threads=5:0x3,2x3,3x3,4x3{}", ",4,4,4,2,2,3,0".repeat(30));
    let output = run(
        folder.path(),
        &["replay", "bakery.rs", &schedule, "--format", "json"],
    );
    let replay: serde_json::Value = serde_json::from_str(&expect(&output, 0)).unwrap();
    let witness: Witness = serde_json::from_value(replay["replay"]["witness"].clone()).unwrap();
    let entries = witness
        .steps
        .iter()
        .filter(|step| step.after.threads[step.thread].phase == Phase::Critical);
    assert_eq!(
        entries.map(|step| step.thread).collect::<Vec<_>>(),
        [0, 3, 2, 4]
    );
}

#[test]
fn a_plain_lock_variable_lets_both_in() {
    wrong("test-and-set", "lock_variable").overlaps();
}

#[test]
fn test_and_set_is_shown_to_starve_and_still_passes() {
    let graded = reference("test-and-set", "swap");
    graded.shows(StarvationFreedom, Starvation);
    assert_eq!((graded.0.status, graded.0.score), (Status::Passed, 100));
}

#[test]
fn compare_and_swap_with_the_test_inverted_lets_both_in() {
    wrong("compare-and-swap", "inverted_test").overlaps();
}

#[test]
fn a_weak_exchange_must_be_retried_even_when_it_saw_the_expected_value() {
    wrong("compare-and-swap", "weak_without_loop").overlaps();
    let graded = wrong("compare-and-swap", "spurious_failure_enters");
    let schedule: Schedule = graded.overlaps().schedule.parse().unwrap();
    assert!(
        schedule
            .steps
            .iter()
            .any(|step| step.choice == Choice::Spurious)
    );
}

#[test]
fn the_wrong_scan_hands_the_lock_to_a_resting_thread() {
    wrong("bounded-waiting", "wrong_scan").shows(NoBlockingInRemainder, BlockedByRemainder);
}

#[test]
fn the_first_come_first_served_locks_have_bound_n_minus_one() {
    for (exercise, name) in [
        ("bakery", "choosing"),
        ("bounded-waiting", "hand_over"),
        ("ticket", "ticket"),
    ] {
        let bound = reference(exercise, name)
            .check(BoundedWaiting, Verdict::Pass)
            .bound;
        assert_eq!(bound, Some(2), "{exercise}");
    }
}

#[test]
fn a_ticket_taken_by_load_then_store_is_given_twice() {
    wrong("ticket", "load_then_store").overlaps();
}

#[test]
fn disabling_interrupts_meets_every_criterion_but_generality() {
    let graded = reference("interrupts", "disable");
    graded.passes(&[
        MutualExclusion,
        Progress,
        StarvationFreedom,
        NoBlockingInRemainder,
    ]);
    let schedule: Schedule = graded.shows(Generality, Overlap).schedule.parse().unwrap();
    assert_eq!(schedule.processors, Some(2));
    assert_eq!((graded.0.status, graded.0.score), (Status::Passed, 100));
}

#[test]
fn never_enabling_interrupts_again_shuts_the_others_out() {
    let graded = wrong("interrupts", "never_enables");
    graded.check(Progress, Verdict::Fail);
    graded.shows(NoBlockingInRemainder, BlockedByRemainder);
}
