//! Families of set-ups, needless waits and caps, from the manifest to the report and its replay.

use std::path::Path;

use dijkstra_grade::exercise::{Catalog, parse};
use dijkstra_grade::guest::problems::ALL;
use dijkstra_grade::model::{CheckId, Fault, FullSchedule, Schedule};
use dijkstra_grade::report::{Evidence, Report, Status, Verdict};
use tempfile::TempDir;

use crate::expectations::assert_table_holds;
use crate::support::{
    case, check, check_source, expect, failed, reference_source, repository, run, scratch, write,
};

#[test]
#[ignore = "slow: .ci/run runs it"]
fn each_kind_of_overfitted_answer_gets_its_verdict() {
    assert_table_holds("setups");
}

#[test]
fn a_ring_that_is_too_short_is_filled_whatever_the_seed() {
    let wrong = repository("grader-tests/wrong/mailbox/sixteen_slots.rs");
    let source = std::fs::read_to_string(wrong).unwrap();
    for (slots, seed) in [
        ("0..16", "0"),
        ("0..16", "1"),
        ("0..64", "2"),
        ("0..100", "0"),
    ] {
        let flags = ["--exercise", "mailbox", "--seed", seed];
        let report = check_source(&source.replace("0..16", slots), &flags);
        assert_eq!(failed(&report), [CheckId::Results], "{slots}, seed {seed}");
    }
}

fn pack(id: &str, manifest: &str) -> TempDir {
    let pack = scratch();
    let folder = pack.path().join("exercises").join(id);
    write(&folder, "exercise.toml", manifest);
    write(&folder, "README.md", "# A task\n");
    write(&folder, "starter.rs", "// Nothing yet.\n");
    pack
}

fn in_pack(pack: &TempDir, id: &str, file: &Path) -> Report {
    check(
        file,
        &["--exercise", id, "--pack", pack.path().to_str().unwrap()],
    )
}

#[test]
fn a_pack_from_the_first_release_keeps_its_scores_and_its_setups() {
    let marks = [
        ("monitor", "setups/monitor_takes_piecemeal.rs", 80, 30),
        ("monitor", "setups/monitor_ignores_units.rs", 100, 0),
        ("sleeping-mutex", "setups/mutex_never_wakes.rs", 70, 30),
        ("peterson", "criteria/flag_then_check.rs", 60, 30),
        (
            "bounded-buffer",
            "../wrong/bounded-buffer/waits_holding_the_mutex.rs",
            55,
            30,
        ),
    ];
    for (id, file, pinned, built_in) in marks {
        let manifest = repository(&format!("grader-tests/released/manifests/{id}.toml"));
        let pack = pack(id, &std::fs::read_to_string(manifest).unwrap());
        let report = in_pack(&pack, id, &case(file));
        assert_eq!((report.score, report.setups.len()), (pinned, 0), "{file}");
        assert_eq!(
            check(&case(file), &["--exercise", id]).score,
            built_in,
            "{file}"
        );
    }
}

#[test]
fn a_cap_is_explained_in_one_line_and_only_where_it_applies() {
    let capped = check(
        &case("setups/monitor_wakes_one.rs"),
        &["--exercise", "monitor"],
    );
    let why = "The score is capped at 50, down from 80, because the check `concurrency` fails.";
    assert_eq!(
        (capped.score, &capped.notes[..]),
        (50, &[why.to_string()][..])
    );
    let zero = check(
        &case("setups/monitor_ignores_units.rs"),
        &["--exercise", "monitor"],
    );
    assert!(
        zero.notes.iter().all(|note| !note.contains("capped")),
        "{:?}",
        zero.notes
    );
}

#[test]
fn in_the_course_no_code_that_fails_progress_earns_more_than_30() {
    for exercise in Catalog::load(None)
        .unwrap()
        .all()
        .iter()
        .filter(|it| it.goal.is_none())
    {
        let points = exercise.rubric[&CheckId::Progress];
        let uncapped = if points == 0 {
            0
        } else {
            exercise.max_score() - points
        };
        let most = exercise
            .caps
            .get(&CheckId::Progress)
            .map_or(uncapped, |&cap| cap);
        assert!(most <= 30, "{} gives {most}", exercise.id);
    }
}

#[test]
fn a_needless_wait_names_the_call_and_replays_as_that_fault() {
    let file = case("setups/monitor_wakes_one.rs");
    let report = check(&file, &["--exercise", "monitor"]);
    assert_eq!(failed(&report), [CheckId::Concurrency]);
    let witness = report
        .check(CheckId::Concurrency)
        .unwrap()
        .witness
        .as_ref()
        .unwrap();
    assert_eq!(witness.faults, [Fault::NeedlessWait]);
    let replay = [
        "replay",
        file.to_str().unwrap(),
        "--exercise",
        "monitor",
        &witness.schedule,
    ];
    let text = expect(&run(&repository(""), &replay), 1);
    assert!(
        text.contains("shows a needless wait") && !text.contains("not fair"),
        "{text}"
    );
    assert!(
        text.contains("although it could go on: the pool has 2 free"),
        "{text}"
    );
}

#[test]
fn a_report_lists_what_was_searched_and_what_was_only_sampled() {
    let file = repository("reference/semaphore-queue/hand_over.rs");
    let listed = |flags: &[&str]| {
        let report = check(&file, &[&["--exercise", "semaphore-queue"], flags].concat());
        assert!(
            report
                .checks
                .iter()
                .all(|check| check.evidence == Some(Evidence::Exhaustive))
        );
        Vec::from_iter(
            report
                .setups
                .into_iter()
                .map(|it| (it.name.unwrap_or_default(), it.evidence)),
        )
    };
    let all = listed(&["--seed", "2"]);
    assert!(
        all.contains(&("from-zero".into(), Evidence::Exhaustive)),
        "{all:?}"
    );
    assert_eq!(all.last(), Some(&("random-8".into(), Evidence::Sampled)));
    let three = listed(&["--threads", "3"]);
    assert!(
        three.iter().any(|it| it.0 == "one-permit") && three.len() < all.len() - 3,
        "{three:?}"
    );
}

#[test]
fn a_fault_that_needs_a_large_setup_is_found_and_its_schedule_names_that_setup() {
    let source = reference_source("bounded-buffer/monitor.rs")
        .replace("== self.capacity", "== self.capacity.min(4)");
    let report = check_source(&source, &["--exercise", "bounded-buffer"]);
    let witness = report
        .check(CheckId::Concurrency)
        .and_then(|check| check.witness.as_ref())
        .unwrap();
    assert!(
        witness.schedule.starts_with("setup=random-"),
        "{}",
        witness.schedule
    );
    let folder = scratch();
    write(folder.path(), "bounded-buffer.rs", source);
    expect(
        &run(
            folder.path(),
            &["replay", "bounded-buffer.rs", &witness.schedule],
        ),
        1,
    );
}

#[test]
fn a_panic_in_a_listed_setup_fails_results_and_keeps_the_earlier_checks() {
    let source = reference_source("semaphore-spin/compare_exchange.rs")
        .replace("        Self {", "assert!(permits > 0); Self {");
    let report = check_source(&source, &["--exercise", "semaphore-spin"]);
    assert_eq!((report.status, report.score), (Status::Failed, 0));
    assert_eq!(
        report.check(CheckId::Progress).unwrap().verdict,
        Verdict::Pass
    );
    let witness = report
        .check(CheckId::Results)
        .unwrap()
        .witness
        .as_ref()
        .unwrap();
    assert_eq!(
        witness.explanation[0],
        "This run, the set-up from-zero, starts from `new(0, 4)`."
    );
}

#[test]
fn a_schedule_runs_in_the_setup_that_it_or_the_flag_names() {
    let root = repository("reference/semaphore-spin");
    let replay = |arguments: &[&str]| {
        run(
            &root,
            &[
                &[
                    "replay",
                    "compare_exchange.rs",
                    "--exercise",
                    "semaphore-spin",
                ],
                arguments,
            ]
            .concat(),
        )
    };
    assert!(expect(&replay(&["0,0"]), 0).contains("enters"));
    assert!(expect(&replay(&["setup=from-zero:0,0"]), 0).contains("value is 0"));
    assert!(expect(&replay(&["0,0", "--setup", "from-zero"]), 0).contains("value is 0"));
    assert!(expect(&replay(&["setup=from-zer:0"]), 2).contains("did you mean `from-zero`?"));
    assert!(expect(&replay(&["setup=from-zero,threads=2:0"]), 2).contains("not both"));

    let text = "setup=from-zero,memory=tso:0,0f/1";
    assert_eq!(text.parse::<FullSchedule>().unwrap().to_string(), text);
    assert!(text.parse::<Schedule>().is_err());
}

const MANIFEST: &str = r#"format = 1
title = "A pool"
problem = "allocator"
threads = [2]
size = 2
random_setups = 1

[rubric]
mutual-exclusion = 60
progress = 40

[caps]
progress = 30

[[setups]]
name = "seven"
size = 7
threads = ["rest, acquire(7), inside, release(7)", "acquire(1), inside, release(1), repeat"]
"#;

#[test]
fn a_setup_of_a_pack_is_searched() {
    let report = in_pack(
        &pack("pool", MANIFEST),
        "pool",
        &repository("reference/monitor/while_loop.rs"),
    );
    let names = Vec::from_iter(report.setups.iter().map(|it| it.name.as_deref()));
    let others = [
        "seven",
        "crowd-of-3-size-1",
        "crowd-of-5-size-2",
        "random-0",
    ]
    .map(Some);
    assert_eq!(
        (report.score, names[0], &names[1..]),
        (100, None, &others[..])
    );
}

#[test]
fn each_mistake_in_a_setup_or_a_cap_names_its_line_and_its_cause() {
    #[rustfmt::skip]
    let mistakes = [
        ("progress = 30", "concurrency = 30", 13, "not in [rubric]"),
        ("progress = 30", "progress = 100", 13, "below the exercise's 100"),
        ("random_setups = 1", "random_setups = 1000", 6, "at most 100"),
        ("\"allocator\"", "\"lock\"", 15, "by `threads` alone"),
        ("\"seven\"", "\"Seven sleepers\"", 16, "lower-case"),
        ("\"seven\"", "\"random-7\"", 16, "name of a random set-up"),
        ("size = 7", "size = 0", 18, "at least 1"),
        ("size = 7", "size = 6", 18, "thread 0 can wait in `acquire(7)` for ever"),
        ("size = 7", "seize = 7", 17, "did you mean `size`?"),
        (", inside, release(7)", "", 18, "for ever"),
        ("release(7)", "release(6)", 18, "must come after `acquire(6), inside`"),
        ("rest, acquire", "rest acquire", 18, "with commas between them"),
        ("rest, acquire(7)", "rest, acquire", 18, "needs a whole number"),
        ("release(1), repeat", "repeat, release(1)", 18, "the last word"),
        ("\"rest, acquire(7), inside, release(7)\"", "\"\"", 18, "is not a call"),
    ];
    for (right, wrong, line, cause) in mistakes {
        assert!(MANIFEST.contains(right), "{right}");
        let error = parse("pool", "m.toml", MANIFEST.replacen(right, wrong, 1)).unwrap_err();
        assert!(
            error.line == line && error.message.contains(cause),
            "{wrong}: {error}"
        );
    }
}

#[test]
fn no_random_setup_can_leave_a_correct_solution_waiting() {
    for definition in ALL {
        let Some(scripted) = &definition.scripted else {
            continue;
        };
        for number in (0..12).chain([u64::MAX]) {
            let script = (scripted.random)(number);
            // Most are too large to vet in full, which is why they are only sampled.
            let fault = (scripted.rules)(&script)
                .and_then(|it| it.vet())
                .err()
                .filter(|why| !why.contains("too large"));
            assert_eq!(fault, None, "{} at {script:?}", definition.id);
        }
    }
}
