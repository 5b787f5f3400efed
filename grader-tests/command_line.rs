//! `grade check`, `list`, `completions` and `--help`: arguments, exit statuses and output.

use std::fs;
use std::process::Stdio;

use dijkstra_grade::model::FailureKind;
use dijkstra_grade::report::Status;

use crate::support::{case, expect, process, reports, run, scratch, stderr, write};

const JSON: [&str; 4] = ["check", "--no-real-threads", "--format", "json"];
const NOT_TEXT: &[u8] = b"%PDF-1.7";

#[test]
fn a_file_finds_its_exercise_in_any_letter_case_and_otherwise_is_a_lock() {
    let folder = scratch();
    let names = [
        "mes réponses/Peterson.rs",
        "TEST_AND_SET.RS",
        "attempt 2.rs",
    ];
    for name in names {
        write(
            folder.path(),
            name,
            fs::read(case("criteria/peterson.rs")).unwrap(),
        );
    }
    let output = run(folder.path(), &[&JSON[..], &names].concat());
    expect(&output, 1);
    let reports = reports(&output);
    let found = Vec::from_iter(reports.iter().map(|r| (&*r.file, &*r.exercise)));
    assert_eq!(
        found,
        Vec::from_iter(names.into_iter().zip(["peterson", "test-and-set", "lock"]))
    );
    assert_eq!(reports[0].status, Status::Passed);

    let inside = folder.path().join("mes réponses");
    for argument in ["peterson", "peterson.rs"] {
        expect(&run(&inside, &[&JSON[..], &[argument]].concat()), 0);
    }
}

#[test]
fn a_file_that_is_not_text_gets_a_report_and_status_1() {
    let folder = scratch();
    write(folder.path(), "answer.rs", NOT_TEXT);
    let output = run(
        folder.path(),
        &[&JSON[..], &["answer.rs", "--seed", "7"]].concat(),
    );
    expect(&output, 1);
    let report = reports(&output).remove(0);
    assert_eq!(
        (report.status, report.score, report.seed),
        (Status::Error, 0, 7)
    );
    assert_eq!(report.error.unwrap().failure.kind, FailureKind::Unreadable);
}

#[test]
fn wrong_usage_is_status_2_with_its_cause_and_no_report() {
    let folder = scratch();
    write(folder.path(), "a.rs", NOT_TEXT);
    write(folder.path(), "sub/a.schedule", "0,1");
    for (arguments, cause) in [
        (
            "check a.rs gone.rs --format json",
            "there is no file gone.rs",
        ),
        ("check petersen", "did you mean `peterson`?"),
        ("check a.rs --exercise bakary", "did you mean `bakery`?"),
        ("check peterson", "grade init --exercise peterson"),
        ("check sub", "sub is a folder"),
        ("check sub/a.schedule", "--exercise"),
        ("check a.rs --threads 0", "1..=64"),
        ("check a.rs --threads 65", "1..=64"),
        (
            "check a.rs --threads 3 --exercise ordering",
            "cannot run with --threads 3",
        ),
        ("check a.rs --max-states 0", "--max-states"),
        ("check a.rs --pack gone", "the pack gone is not a folder"),
        ("check a.rs --output sub", "is a folder"),
        ("check", "grade init"),
        ("", "not in a workspace"),
        ("a.rs", "grade check a.rs"),
        ("--seed 1 check a.rs", "flags go after the command"),
    ] {
        let output = run(folder.path(), &Vec::from_iter(arguments.split_whitespace()));
        let error = expect(&output, 2);
        assert!(error.contains(cause), "{arguments}: {error}");
        assert!(output.stdout.is_empty(), "{arguments}");
    }
}

#[test]
fn output_goes_to_a_file_but_never_over_someones_work() {
    let folder = scratch();
    let answer = write(folder.path(), "answer.txt", NOT_TEXT);
    let other = write(folder.path(), "other.rs", NOT_TEXT);
    let mut taken = vec!["./answer.txt", "other.rs", "new/../answer.txt"];
    if cfg!(unix) {
        fs::hard_link(&answer, folder.path().join("alias")).unwrap();
        taken.push("alias");
    }
    let check = |output| run(folder.path(), &["check", "answer.txt", "--output", output]);
    for output in taken {
        assert!(expect(&check(output), 2).contains("would overwrite"));
    }
    assert_eq!(
        [answer, other].map(|path| fs::read(path).unwrap()),
        [NOT_TEXT; 2]
    );

    assert_eq!(expect(&check("out/report.txt"), 1), "");
    let report = fs::read_to_string(folder.path().join("out/report.txt")).unwrap();
    assert!(report.contains("PDF"), "{report}");
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_status() {
    let folder = scratch();
    write(folder.path(), "a.rs", NOT_TEXT);
    for (arguments, status) in [(&["check", "a.rs"], 1), (&["completions", "bash"], 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = process();
        command.current_dir(folder.path()).args(arguments);
        let output = command
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        expect(&output, status);
        assert_eq!(stderr(&output), "");
    }
}

#[test]
fn list_goes_in_teaching_order_and_prints_one_task_with_its_rubric() {
    let folder = scratch();
    let list = expect(&run(folder.path(), &["list"]), 0);
    let place = |text| {
        list.find(text)
            .unwrap_or_else(|| panic!("no {text:?} in {list}"))
    };
    assert!(
        [
            "Locks\n",
            "  lock ",
            "  peterson ",
            "  bakery ",
            "  mailbox "
        ]
        .map(place)
        .is_sorted()
    );

    let task = expect(&run(folder.path(), &["list", "Lock"]), 0);
    assert!(
        task.starts_with("# ") && task.contains("25 points"),
        "{task}"
    );

    let json = expect(
        &run(folder.path(), &["list", "lock", "--format", "json"]),
        0,
    );
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["exercises"][0]["rubric"]["mutual-exclusion"], 25);
}

#[test]
fn completions_offer_commands_and_exercises_and_nothing_hidden() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = expect(&run(scratch().path(), &["completions", shell]), 0);
        assert!(
            script.contains("watch") && script.contains("no-real-threads"),
            "{shell}"
        );
        assert!(
            !script.contains("worker") && !script.contains("opt-level"),
            "{shell}"
        );
        let takes_values = ["bash", "zsh", "fish"].contains(&shell);
        assert!(script.contains("test-and-set") || !takes_values, "{shell}");
    }
}

#[test]
fn help_gives_both_vocabularies() {
    let help = expect(&run(scratch().path(), &["--help"]), 0);
    for words in ["five criteria", "textbook's three", "down or P", "up or V"] {
        assert!(help.contains(words), "{words}: {help}");
    }
}
