//! Each claim is found in a lock that has that fault, and in none that has not.

use super::locks::*;
use super::{ask, examine, found, question, undecided};
use crate::engine::Claim::*;
use crate::engine::Question;
use crate::model::{CellType, Evidence, FailureKind, Op};
use crate::program::table::{Go, Row, Table};

fn semaphore(strong: bool) -> Table {
    let wait = Row(|_| Op::Wait(cell(EXTRA)), |_, _| Go::On);
    let mut table = table(&[wait], &[Row(|_| Op::Signal(cell(EXTRA)), |_, _| Go::On)]);
    let binary = false;
    (table.cells).push(("permits".into(), CellType::Semaphore { strong, binary }, 1));
    table
}

#[test]
fn petersons_lock_is_proved_and_overtaken_once() {
    let result = examine(peterson());
    assert_eq!((found(&result), undecided(&result)), (vec![], vec![]));
    assert_eq!(
        (result.coverage.evidence, result.overtakes),
        (Evidence::Exhaustive, Some(1))
    );
}

#[test]
fn giving_the_turn_before_raising_the_flag_lets_both_in_after_seven_steps() {
    let result = examine(turn_before_flag());
    let (claim, witness) = result.refutations().next().unwrap();
    assert_eq!((claim, witness.finding.steps.len()), (Overlap, 7));
}

#[test]
fn test_and_set_starves_a_thread_but_makes_progress() {
    let result = examine(test_and_set());
    assert_eq!(
        (found(&result), result.overtakes),
        (vec![Starvation, Overtaking], None)
    );
}

#[test]
fn strict_alternation_blocks_a_thread_while_the_other_rests() {
    assert_eq!(
        found(&examine(strict_alternation())),
        [NoProgress, Starvation, BlockedByRemainder]
    );
}

#[test]
fn a_deadlock_among_contenders_is_no_fault_of_the_remainder() {
    assert_eq!(
        found(&examine(table(&[RAISE, AWAIT_FLAG], &[LOWER]))),
        [NoProgress, Starvation]
    );
}

#[test]
fn one_overtake_too_many_is_a_fault() {
    let with = |bound| {
        found(&ask(
            peterson(),
            Question {
                bound: Some(bound),
                ..question(2)
            },
        ))
    };
    assert_eq!((with(0), with(1)), (vec![Overtaking], vec![]));
}

#[test]
fn only_a_weak_semaphore_starves_one_of_three() {
    let with = |strong| found(&ask(semaphore(strong), question(3)));
    assert_eq!(
        (with(true), with(false)),
        (vec![], vec![Starvation, Overtaking])
    );
}

#[test]
fn spinning_is_busy_waiting_and_sleeping_is_not() {
    let of = |table| {
        found(&ask(
            table,
            Question {
                claims: vec![BusyWaiting],
                ..question(2)
            },
        ))
    };
    assert_eq!(
        (of(test_and_set()), of(semaphore(true))),
        (vec![BusyWaiting], vec![])
    );
}

#[test]
fn a_panic_counts_only_if_some_schedule_reaches_it() {
    let expects_free = Row(
        |_| load(HELD),
        |_, held| if held == 0 { Go::On } else { Go::Panic },
    );
    let result = examine(table(&[expects_free, SPIN], &[RELEASE]));
    let (claim, crash) = result.refutations().next().unwrap();
    assert_eq!(
        (claim, crash.trace.failure.as_ref().unwrap().kind),
        (Crash, FailureKind::Panic)
    );

    let expects_held = Row(
        |_| load(HELD),
        |_, held| if held == 1 { Go::On } else { Go::Panic },
    );
    assert!(!examine(table(&[SPIN, expects_held], &[RELEASE])).has_crashed());
}
