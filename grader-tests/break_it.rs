//! Break it: a saved schedule earns the mark only by showing the goal on the exercise's own code.

use dijkstra_grade::report::{Report, Status};

use crate::support::{case, check, expect, repository, run, scratch, write};

fn graded(id: &str, answer: &str) -> Report {
    let folder = scratch();
    check(
        &write(folder.path(), &format!("{id}.schedule"), answer),
        &[],
    )
}

#[test]
fn an_answer_that_shows_the_goal_gets_full_marks() {
    let report = graded(
        "break-flags",
        "# Both raise their flags.\nv=1: 0,1 / 1,0 # and spin\n",
    );
    assert_eq!((report.status, report.score), (Status::Passed, 100));
}

#[test]
fn each_known_wrong_answer_is_told_why_it_earns_nothing() {
    for (answer, why) in [
        ("break-flags/unfair", "the loop is not fair"),
        ("break-flags/no-loop", "the schedule has no loop"),
        ("break-flags/does-not-close", "the schedule is not valid"),
        ("break-alternation/unfair", "the loop is not fair"),
        (
            "break-alternation/takes-turns",
            "does not show a thread blocked",
        ),
        ("break-polite-flags/unfair", "the loop is not fair"),
        (
            "break-polite-flags/starves-instead",
            "shows starvation, not a livelock",
        ),
        (
            "break-test-and-set/victim-never-runs",
            "the loop is not fair",
        ),
        (
            "break-test-and-set/holder-never-leaves",
            "the loop is not fair",
        ),
        (
            "break-test-and-set/victim-not-trying",
            "does not show starvation",
        ),
        (
            "break-lock-variable/one-after-the-other",
            "does not show two threads inside",
        ),
        ("break-lock-variable/third-thread", "another machine"),
        ("break-turn-before-flag/store-buffers", "another machine"),
    ] {
        let file = repository(&format!("grader-tests/wrong/{answer}.schedule"));
        let report = check(&file, &["--exercise", answer.split('/').next().unwrap()]);
        assert_eq!(report.score, 0, "{answer}");
        assert!(
            report.checks[0].summary.contains(why),
            "{answer}: {}",
            report.checks[0].summary
        );
    }
}

#[test]
fn an_answer_that_is_no_schedule_scores_nothing_and_names_the_cause() {
    for (answer, cause) in [
        ("", "grade step break-flags"),
        ("# nothing yet\nv=1:\n", "grade step break-flags"),
        ("first thread 0", "\"first\" is not a step"),
        ("v=2:0,1/0,1", "newer grade"),
        ("0,1,0x99999/0,1", "10,000 steps at most"),
    ] {
        let report = graded("break-flags", answer);
        assert_eq!((report.status, report.score), (Status::Failed, 0));
        assert!(report.notes[0].contains(cause), "{:?}", report.notes);
    }
    let output = run(scratch().path(), &["check", "break-flags"]);
    assert!(expect(&output, 1).contains("0/100"));
}

#[test]
fn editing_the_code_or_passing_flags_does_not_help_an_answer() {
    let folder = scratch();
    let weaker = std::fs::read(case("criteria/lock_variable.rs")).unwrap();
    let code = write(folder.path(), "break-bakery.rs", weaker);
    write(folder.path(), "break-bakery.schedule", "0,1,0,1");
    assert_eq!(check(&code, &[]).score, 0);

    let answer = write(folder.path(), "break-lock-variable.schedule", "0,2,0,2");
    assert_eq!(check(&answer, &["--threads", "3"]).score, 0);
}

#[test]
fn the_report_on_an_unfair_loop_shows_the_loop_and_what_to_change() {
    let folder = scratch();
    write(folder.path(), "break-flags.schedule", "v=1:0,1/0\n");
    insta::assert_snapshot!(expect(&run(folder.path(), &["check", "break-flags"]), 1));
}
