//! The evidence that verdicts can be trusted, in its quick form. docs/trust.md has the long runs.

pub mod differential;
pub mod driver;
mod invariance;
pub mod mutation;
pub mod naive;
pub mod programs;

use self::driver::Driver;
use self::mutation::{Fate, Kind};
use self::naive::Verdicts;
use self::programs::classics;
use self::programs::rust::{self, Style};

const PROGRAMS: usize = 36;

/// The naive checker is the yardstick, so it is itself held to the textbook.
#[test]
fn the_naive_checker_gives_the_textbook_verdicts() {
    for (program, [exclusion, progress, starvation, remainder], bound) in [
        (classics::peterson(2), [true; 4], Some(1)),
        (classics::dekker(2), [true; 4], None),
        (classics::filter(3), [true; 4], None),
        (classics::bounded_test_and_set(3), [true; 4], Some(2)),
        (classics::test_and_set(2), [true, true, false, true], None),
        (classics::flags(2), [true, false, false, true], Some(0)),
        (
            classics::alternation(2),
            [true, false, false, false],
            Some(1),
        ),
    ] {
        let expected = Verdicts {
            mutual_exclusion: exclusion,
            progress,
            starvation_freedom: starvation,
            no_blocking_in_remainder: remainder,
            bound,
        };
        assert_eq!(
            naive::judge(&program).unwrap().verdicts,
            expected,
            "{program:?}"
        );
    }
    assert!(
        !naive::judge(&classics::peterson(3))
            .unwrap()
            .verdicts
            .mutual_exclusion
    );
    let two_stuck = naive::judge(&classics::waits_for_idle_thread(3)).unwrap();
    assert!(two_stuck.never_waits_alone && !two_stuck.verdicts.no_blocking_in_remainder);
}

#[test]
fn each_check_both_passes_and_fails_often_on_generated_programs() {
    let (programs, judgements): (Vec<_>, Vec<_>) = differential::programs(0).take(PROGRAMS).unzip();
    let verdicts: Vec<_> = judgements.iter().map(|it| it.verdicts).collect();
    let often = PROGRAMS / 6..=PROGRAMS - PROGRAMS / 6;
    for (check, passes) in differential::passes(&verdicts) {
        assert!(often.contains(&passes), "{check} passes {passes} times");
    }
    assert!(often.contains(&programs.iter().filter(|it| it.threads == 3).count()));
}

#[test]
fn the_engine_agrees_with_the_naive_checker_on_generated_programs() {
    let driver = Driver::new(None).unwrap();
    for (program, naive) in differential::programs(0).take(PROGRAMS) {
        let source = rust::print(&program, Style::default());
        let report = differential::grade(&driver, &program, Style::default(), &[]).unwrap();
        let verdicts = differential::verdicts(&report).expect(&source);
        assert_eq!(
            verdicts, naive.verdicts,
            "{} threads:\n{source}",
            program.threads
        );
    }
}

#[test]
fn a_mutant_fails_with_a_witness_that_replays_or_passes_a_finished_search() {
    let driver = Driver::new(None).unwrap();
    let mutants = mutation::mutants(0).unwrap();
    let mut caught = 0;
    for kind in Kind::ALL {
        let of_kind = mutants.iter().filter(|it| it.kind == kind);
        let fates = of_kind.map(|mutant| match mutant.fate(&driver) {
            Ok(fate) => fate,
            Err(error) => panic!("{}: {error:#}\n{}", mutant.describe(), mutant.source),
        });
        let fates: Vec<_> = fates
            .filter(|it| *it != Fate::DoesNotCompile)
            .take(2)
            .collect();
        assert_eq!(fates.len(), 2, "{kind:?}");
        caught += fates
            .iter()
            .filter(|it| **it == Fate::FailsAndReplays)
            .count();
    }
    assert!(caught >= 3, "only {caught} witnesses were replayed");
}
