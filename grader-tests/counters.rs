//! Counters that grow, and what Rust leaves open: code that a guess about either could get wrong.

use dijkstra_grade::model::{CheckId, Evidence};
use dijkstra_grade::report::{Format, Report, Status, Verdict, render};

use crate::expectations::assert_table_holds;
use crate::support::{case, check, check_source};

fn variant(name: &str, exercise: &str) -> Report {
    check(
        &case("counter-variants").join(name),
        &["--exercise", exercise],
    )
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn every_program_that_counts_gets_its_known_verdicts() {
    assert_table_holds("counters");
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn so_does_every_variant_that_tries_to_fool_a_guess() {
    assert_table_holds("counter-variants");
}

/// Squares are neither a tally nor shifts of each other, so they are cut off.
#[test]
fn a_wait_at_a_cut_off_is_undecided_costs_nothing_and_asks_for_review() {
    let source = "use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
        pub struct Solution { next: AtomicU64, serving: AtomicU64 }
        fn scrambled(ticket: u64) -> u64 { ticket.wrapping_mul(ticket).wrapping_add(ticket << 1) }
        impl grade::Lock for Solution {
            fn new(_: usize) -> Self { Self { next: 0.into(), serving: 0.into() } }
            fn enter(&self, _: usize) {
                let mine = scrambled(self.next.fetch_add(1, SeqCst));
                while self.serving.load(SeqCst) != mine {}
            }
            fn exit(&self, _: usize) {
                let root = (self.serving.load(SeqCst) + 1).isqrt();
                self.serving.store(scrambled(root), SeqCst);
            }
        }";
    let report = check_source(source, &[]);
    assert_eq!(
        (report.status, report.score, report.needs_review),
        (Status::Passed, 100, true)
    );
    let starvation = report.check(CheckId::StarvationFreedom).unwrap();
    assert_eq!(
        (starvation.verdict, starvation.evidence),
        (Verdict::Skipped, None)
    );
    let exclusion = report.check(CheckId::MutualExclusion).unwrap();
    assert_eq!(
        (exclusion.verdict, exclusion.evidence),
        (Verdict::Pass, Some(Evidence::Bounded))
    );
    let text = render(Format::Text, &[report], false);
    assert!(text.contains("a thread still waits where"), "{text}");
}

#[test]
fn a_wrap_of_32_bits_is_a_note_without_points() {
    let report = variant("ticket_32_bits_less_than.rs", "ticket");
    assert_eq!((report.score, report.needs_review), (100, false));
    assert_eq!(
        report.notes,
        [
            "The code behaves differently when next wraps, which is too far away to replay. This costs no points."
        ]
    );
    assert_eq!(variant("ticket_counts_down.rs", "ticket").notes, [""; 0]);
}

#[test]
fn a_loop_that_no_run_reaches_is_not_named_as_a_limit() {
    let source = "use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
        pub struct Solution(AtomicBool);
        impl grade::Lock for Solution {
            fn new(_: usize) -> Self { Self(false.into()) }
            fn enter(&self, _: usize) {
                while self.0.swap(true, SeqCst) {}
                let mut rounds = 0u64;
                while !self.0.load(SeqCst) { rounds = std::hint::black_box(rounds + 1); self.0.fetch_or(false, SeqCst); }
            }
            fn exit(&self, _: usize) { self.0.store(false, SeqCst) }
        }";
    let report = check_source(source, &[]);
    let exclusion = report.check(CheckId::MutualExclusion).unwrap();
    assert_eq!(
        (exclusion.evidence, exclusion.limits.len()),
        (Some(Evidence::Exhaustive), 0)
    );
}

/// Twice the cap would give its contents two hundred times the values.
#[test]
fn a_queue_that_only_grows_is_followed_while_that_is_cheap() {
    let file = case("speed").join("queue_only_grows.rs");
    let report = check(&file, &["--threads", "2"]);
    let exclusion = report.check(CheckId::MutualExclusion).unwrap();
    assert_eq!(exclusion.limits, ["queue.threads.len() ≤ 8"]);
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn a_call_that_counts_for_ever_fails_and_one_that_only_counts_far_does_not() {
    assert_table_holds("endless");
}
