//! Code that the engine's shortcuts (caps, folds, guesses at hangs) could get wrong.

use dijkstra_grade::model::{CheckId, FailureKind, Fault};
use dijkstra_grade::report::{Evidence, Report, Status, Verdict};

use crate::support::{
    case, check, check_source, expect, failed, reference_source, run, scratch, write,
};

/// A lock with two flags, a turn, a lock variable and a counter.
fn lock(enter: &str, exit: &str) -> String {
    format!(
        "use std::sync::atomic::{{*, Ordering::*}};
         #[derive(Default)]
         pub struct Solution {{ flag: [AtomicBool; 2], turn: AtomicUsize, locked: AtomicBool, count: AtomicU64 }}
         impl grade::Lock for Solution {{
             fn new(_: usize) -> Self {{ Self::default() }}
             fn enter(&self, me: usize) {{ {enter} }}
             fn exit(&self, me: usize) {{ {exit} }}
         }}"
    )
}

/// Peterson's lock with `body` in its waiting loop, which may use the local `n`.
fn peterson(body: &str) -> Report {
    let enter = format!(
        "let (other, mut n) = (1 - me, 0u64);
         self.flag[me].store(true, SeqCst);
         self.turn.store(other, SeqCst);
         while self.flag[other].load(SeqCst) && self.turn.load(SeqCst) == other {{ {body} }}"
    );
    check_source(&lock(&enter, "self.flag[me].store(false, SeqCst)"), &[])
}

const SPIN: &str = "while self.locked.swap(true, SeqCst) {}";
const RELEASE: &str = "self.locked.store(false, SeqCst);";

#[test]
fn a_statistics_counter_does_not_hide_starvation() {
    for count in [
        "self.count.fetch_add(1, SeqCst);",
        "self.count.store(self.count.load(SeqCst) + 1, SeqCst);",
    ] {
        let report = check_source(&lock(&format!("{SPIN} {count}"), RELEASE), &[]);
        assert_eq!(
            failed(&report),
            [CheckId::StarvationFreedom, CheckId::BoundedWaiting],
            "{count}"
        );
    }
}

#[test]
fn starvation_is_found_although_tickets_grow_in_its_loop() {
    // The newest ticket goes first.
    let enter = "let mine = self.count.fetch_add(1, SeqCst) + 1;
        while self.count.load(SeqCst) > mine && self.flag[1 - me].load(SeqCst) {}
        self.flag[me].store(true, SeqCst);";
    let exit = format!("self.flag[me].store(false, SeqCst); {RELEASE}");
    let report = check_source(&lock(&format!("{enter} {SPIN}"), &exit), &[]);
    assert!(failed(&report).contains(&CheckId::StarvationFreedom));
}

#[test]
fn counting_in_a_waiting_loop_does_not_fail_a_correct_lock() {
    for body in [
        "self.count.fetch_add(1, Relaxed);",
        "n += 1; self.count.store(n, SeqCst);",
        "n += 1; for _ in 0..n { std::hint::spin_loop() }",
        "n = n.wrapping_mul(6364136223846793005).wrapping_add(1); if n >> 62 == 0 { std::thread::yield_now() }",
        "n += 1; println!(\"{me} waits, round {n}\");",
    ] {
        assert_eq!(failed(&peterson(body)), [CheckId::Generality], "{body}");
    }
}

#[test]
fn giving_up_after_a_hundred_thousand_rounds_is_found() {
    let report = peterson("n += 1; if n == 100_000 { break }");
    let witness = report
        .check(CheckId::MutualExclusion)
        .unwrap()
        .witness
        .as_ref()
        .unwrap();
    assert!(witness.steps.len() < 12 && witness.steps.last().unwrap().number > 200_000);
}

#[test]
fn a_long_delay_loop_is_not_taken_for_an_endless_one() {
    let enter = format!("for _ in 0..400 {{ self.turn.load(SeqCst); }} {SPIN}");
    let report = check_source(&lock(&enter, RELEASE), &["--max-states", "200000"]);
    assert_eq!(
        report.check(CheckId::Progress).unwrap().verdict,
        Verdict::Pass
    );
}

#[test]
fn a_deadlock_is_found_although_its_loop_counts() {
    let enter = "self.flag[me].store(true, SeqCst);
        let mut n = 0u64;
        while self.flag[1 - me].load(SeqCst) { n += 1; std::hint::black_box(n); }";
    let report = check_source(&lock(enter, "self.flag[me].store(false, SeqCst)"), &[]);
    let witness = report
        .check(CheckId::Progress)
        .unwrap()
        .witness
        .as_ref()
        .unwrap();
    assert_eq!(witness.faults, [Fault::Deadlock]);
}

#[test]
fn a_panic_or_hang_on_values_that_never_occur_together_does_not_count() {
    for dead_end in ["panic!()", "loop {}"] {
        let enter = format!("{SPIN} if !self.locked.load(SeqCst) {{ {dead_end} }}");
        let report = check_source(&lock(&enter, RELEASE), &[]);
        assert_eq!(
            report.check(CheckId::MutualExclusion).unwrap().evidence,
            Some(Evidence::Exhaustive)
        );
    }
}

#[test]
fn a_counter_with_many_but_finitely_many_values_is_proved() {
    let enter = format!(
        "{SPIN} self.count.store((self.count.load(SeqCst) + 5) % 24, SeqCst); assert!(self.count.load(SeqCst) < 24);"
    );
    let enter =
        format!("{enter} if self.count.load(SeqCst) == 5 {{ self.turn.store(me, SeqCst) }}");
    let report = check_source(&lock(&enter, RELEASE), &[]);
    assert_eq!(
        report.check(CheckId::MutualExclusion).unwrap().evidence,
        Some(Evidence::Exhaustive)
    );
}

#[test]
fn an_overflow_beyond_the_cap_is_found_by_the_schedulers() {
    let enter = format!(
        "{SPIN} let n = self.count.load(SeqCst) as u8; self.count.store((n + 4).into(), SeqCst);"
    );
    assert_eq!(
        check_source(&lock(&enter, RELEASE), &[])
            .error
            .unwrap()
            .failure
            .kind,
        FailureKind::Panic
    );
}

#[test]
fn a_weak_exchange_in_a_loop_makes_progress_and_one_without_is_unsafe() {
    let exchange = "self.locked.compare_exchange_weak(false, true, SeqCst, SeqCst)";
    let looped = check_source(
        &lock(&format!("while {exchange}.is_err() {{}}"), RELEASE),
        &[],
    );
    assert_eq!(
        failed(&looped),
        [CheckId::StarvationFreedom, CheckId::BoundedWaiting]
    );
    let trusting = check_source(
        &lock(&format!("while {exchange} == Err(true) {{}}"), RELEASE),
        &[],
    );
    assert!(
        trusting
            .check(CheckId::MutualExclusion)
            .unwrap()
            .witness
            .as_ref()
            .unwrap()
            .schedule
            .contains('s')
    );
}

#[test]
fn a_lock_that_lets_nobody_in_or_nobody_out_earns_nothing() {
    let for_ever = "while !self.locked.load(SeqCst) {}";
    for source in [
        lock(for_ever, ""),
        lock(SPIN, "while self.turn.load(SeqCst) == 0 {}"),
    ] {
        let report = check_source(&source, &[]);
        assert_eq!((report.status, report.score), (Status::Failed, 0));
        assert_eq!(
            report.check(CheckId::MutualExclusion).unwrap().verdict,
            Verdict::Pass
        );
    }
}

#[test]
fn a_weak_memory_fault_that_needs_a_second_round_is_found() {
    // Only a thread's second passage skips the release.
    let exit = "let again = self.flag[me].swap(true, Relaxed); self.locked.store(false, if again { Relaxed } else { Release })";
    let report = check_source(&lock("while self.locked.swap(true, Acquire) {}", exit), &[]);
    let witness = report
        .check(CheckId::MemoryOrdering)
        .unwrap()
        .witness
        .as_ref()
        .unwrap();
    assert_eq!(witness.faults, [Fault::Race]);
    assert_eq!(
        witness.cause,
        Some(dijkstra_grade::model::Cause::MissingRelease)
    );
}

#[test]
fn advice_finds_the_orderings_that_a_spinlock_needs() {
    let report = check(
        &case("criteria/test_and_set.rs"),
        &["--exercise", "test-and-set", "--advice"],
    );
    let advice: Vec<_> = report
        .advice
        .iter()
        .map(|advice| advice.message.as_str())
        .collect();
    assert_eq!(
        advice,
        [
            "this access could be `Acquire` instead of `SeqCst`",
            "this access could be `Release` instead of `SeqCst`"
        ]
    );
    let tight = check(
        &case("memory/spinlock_acquire_release.rs"),
        &["--exercise", "test-and-set", "--advice"],
    );
    assert_eq!((tight.status, tight.advice.len()), (Status::Passed, 0));
}

/// Ticket 0 is never served, and every later one is.
#[test]
fn overtakes_by_tickets_that_grow_have_no_bound() {
    let source = std::fs::read_to_string(case("criteria/ticket.rs")).unwrap();
    let source = source.replace(
        "serving: AtomicUsize::new(0)",
        "serving: AtomicUsize::new(1)",
    );
    let report = check_source(&source, &[]);
    let waiting = report.check(CheckId::BoundedWaiting).unwrap();
    assert_eq!((waiting.verdict, waiting.bound), (Verdict::Fail, None));
}

#[test]
fn overtakes_beyond_the_bound_replay_as_a_fault() {
    let source = std::fs::read_to_string(case("counter-variants/hands_over_every_tenth.rs"));
    let folder = scratch();
    let count = "({ let n = self.exits.load(SeqCst); self.exits.store(n + 1, SeqCst); n })";
    let source = source
        .unwrap()
        .replace("self.exits.fetch_add(1, SeqCst)", count);
    let file = write(folder.path(), "bounded-waiting.rs", source);
    let report = check(&file, &["--threads=2"]);
    let waiting = report.check(CheckId::BoundedWaiting).unwrap();
    assert_eq!((waiting.verdict, waiting.bound), (Verdict::Fail, Some(10)));
    let schedule = &waiting.witness.as_ref().unwrap().schedule;
    let said = expect(
        &run(folder.path(), &["replay", "bounded-waiting.rs", schedule]),
        1,
    );
    assert!(said.contains("overtaken 2 times"), "{said}");
}

/// The small budget leaves the work to the schedulers, whose long runs are what grows the list.
const MOSTLY_SAMPLED: [&str; 3] = [
    "--exercise=sleeping-mutex",
    "--threads=3",
    "--max-states=2000",
];

#[test]
fn a_queue_that_grows_without_end_does_not_hide_an_overlap() {
    let source =
        reference_source("sleeping-mutex/hand_over.rs").replace("block_and_release(state);", "");
    let report = check_source(&source, &MOSTLY_SAMPLED);
    assert!(report.error.is_none(), "{:?}", report.error);
    assert!(failed(&report).contains(&CheckId::MutualExclusion));
}

#[test]
fn correct_code_that_keeps_a_log_under_its_mutex_passes_long_runs() {
    let source = reference_source("sleeping-mutex/hand_over.rs")
        .replace("struct State {", "struct State { log: Vec<usize>,")
        .replace(
            "if state.owner.is_none()",
            "let len = state.log.len(); state.log.push(len); if state.owner.is_none()",
        );
    assert!(source.contains("state.log.push"));
    let report = check_source(&source, &MOSTLY_SAMPLED);
    assert_eq!(report.status, Status::Passed, "{:?}", report.error);
}

#[test]
fn a_weak_search_that_runs_out_of_states_finishes_with_smaller_tickets() {
    let source = reference_source("bakery/choosing.rs").replace(
        "store(false, SeqCst)",
        "store(false, std::sync::atomic::Ordering::Release)",
    );
    let report = check_source(&source, &["--exercise=bakery", "--threads=3"]);
    let ordering = report.check(CheckId::MemoryOrdering).unwrap();
    assert_eq!(
        (ordering.verdict, ordering.evidence),
        (Verdict::Pass, Some(Evidence::Bounded))
    );
    assert!(
        ordering.limits.contains(&"number ≤ 3".into()),
        "{:?}",
        ordering.limits
    );
}

/// In lockstep, these threads take half a million steps to get through their levels.
#[test]
#[ignore = "slow: .ci/run runs it"]
fn a_long_scan_by_many_threads_is_not_taken_for_a_livelock() {
    let flags = ["--exercise=filter", "--threads=64", "--max-states=1"];
    let report = check_source(&reference_source("filter/one_rival_at_a_time.rs"), &flags);
    assert_eq!(report.status, Status::Passed, "{:?}", failed(&report));
}

/// Generality is only sampled at its larger counts, where no search has measured the loop.
#[test]
#[ignore = "slow: .ci/run runs it"]
fn a_wait_that_counts_to_a_high_limit_is_not_taken_for_an_endless_one() {
    let source = "use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
         pub struct Solution { threads: usize, next: AtomicUsize, serving: AtomicUsize }
         impl grade::Lock for Solution {
             fn new(threads: usize) -> Self { Self { threads, next: 0.into(), serving: 0.into() } }
             fn enter(&self, _: usize) {
                 for _ in 0..20_000 * self.threads { let now = self.serving.load(SeqCst); ATTEMPT }
                 let ticket = self.next.fetch_add(1, SeqCst);
                 while self.serving.load(SeqCst) != ticket {}
             }
             fn exit(&self, _: usize) { self.serving.fetch_add(1, SeqCst); }
         }";
    let barge = "if self.next.compare_exchange(now, now + 1, SeqCst, SeqCst).is_ok() { return; }";
    for attempt in ["", barge] {
        let report = check_source(&source.replace("ATTEMPT", attempt), &[]);
        assert_eq!(failed(&report), [], "{attempt}");
        assert_eq!(report.score, 100, "{attempt}");
    }
}
