//! Each kind of report on the real engine, as text and as JSON. Read a changed snapshot as a student
//! would before accepting it.

use dijkstra_grade::report::{Format, Report, render};
use unicode_width::UnicodeWidthStr;

use crate::support::{case, reports, run, scratch, write};

/// Grades code under a short file name, so that no path of this machine gets into a snapshot.
fn graded(name: &str, code: &str, flags: &[&str]) -> Report {
    let folder = scratch();
    write(folder.path(), name, code);
    let arguments = [
        &["check", name, "--no-real-threads", "--format", "json"],
        flags,
    ]
    .concat();
    reports(&run(folder.path(), &arguments)).remove(0)
}

fn code(file: &str) -> String {
    std::fs::read_to_string(case(file)).unwrap()
}

fn snapshot(name: &str, report: Report) {
    let text = render(Format::Text, std::slice::from_ref(&report), false);
    assert!(text.lines().all(|line| line.width() <= 100), "{text}");
    insta::assert_snapshot!(format!("{name}_text"), text);
    insta::assert_snapshot!(format!("{name}_json"), compact(report));
}

/// The JSON with each step and each state on one line, which keeps a change readable.
fn compact(report: Report) -> String {
    const STEP_DEPTH: usize = 14;
    let json = render(
        Format::Json,
        &[Report {
            source: String::new(),
            ..report
        }],
        false,
    );
    let mut compact = String::new();
    for line in json.lines() {
        let body = line.trim_start();
        let depth = line.len() - body.len();
        match depth > STEP_DEPTH || (depth == STEP_DEPTH && body.starts_with(['}', ']'])) {
            true => compact += &format!(" {body}"),
            false => compact += &format!("\n{line}"),
        }
    }
    compact.trim_start().into()
}

macro_rules! reports {
    ($($test:ident: $file:literal $($flag:literal)*;)*) => {$(
        #[test]
        fn $test() {
            let name = $file.split_once('/').unwrap().1;
            snapshot(name.trim_end_matches(".rs"), graded(name, &code($file), &[$($flag),*]));
        }
    )*};
}

reports! {
    a_pass_states_its_evidence: "criteria/peterson.rs";
    a_bounded_pass_names_its_limit: "criteria/peterson_counts_spins.rs" "--exercise" "peterson" "--max-states" "20000";
    an_overlap_is_told_in_the_fewest_steps: "criteria/turn_before_flag.rs" "--exercise" "peterson";
    a_deadlock_is_told_once: "criteria/flag_then_check.rs";
    a_livelock_is_a_marked_loop: "criteria/polite_flags.rs";
    blocking_in_the_remainder_names_the_resting_thread: "criteria/strict_alternation.rs";
    starvation_names_its_victim: "criteria/compare_and_swap.rs" "--exercise" "lock";
    a_failure_without_points_is_told_briefly: "criteria/dekker.rs";
    a_long_wait_is_folded: "criteria/peterson_gives_up.rs" "--exercise" "peterson" "--max-states" "20000";
    a_buffered_store_is_shown_waiting: "memory/peterson_relaxed.rs" "--exercise" "peterson";
    an_old_value_is_shown_being_read: "memory/peterson_one_fence.rs" "--exercise" "peterson";
    a_race_names_the_missing_ordering: "memory/spinlock_no_acquire.rs" "--exercise" "spinlock-orderings";
    advice_names_what_could_be_weaker: "criteria/test_and_set.rs" "--advice";
}

#[test]
fn a_panic_comes_with_its_line_its_output_and_its_schedule() {
    let code = code("criteria/lock_variable.rs").replace(
        "self.locked.store(true, SeqCst);",
        "println!(\"taking it\");\n        assert!(!self.locked.swap(true, SeqCst), \"already taken\");",
    );
    snapshot("panic", graded("mine.rs", &code, &[]));
}
