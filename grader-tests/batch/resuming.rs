//! Running again into the same folder.

use std::process::{Child, Stdio};
use std::time::Duration;

use super::*;
use crate::support::{expect, repository, stderr};

#[test]
#[ignore = "slow: .ci/run runs it"]
fn a_run_that_is_killed_again_and_again_ends_as_an_uninterrupted_one() {
    let folder = scratch();
    for number in 0..8 {
        let lock = if number % 3 == 0 {
            unsafe_lock()
        } else {
            correct()
        };
        let text = [lock, format!("// {number}\n").into()].concat();
        write(folder.path(), &format!("class/{number}/peterson.rs"), text);
    }
    expect(&batch(folder.path(), "whole", &[]), 0);

    let out = folder.path().join("out");
    for reached in [".grade-batch", "students/1", "students/3/report.html"] {
        let mut command = batch_command(folder.path(), "out", &["--jobs", "1"]);
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        while !out.join(reached).exists() {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(1));
        }
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(!out.join("grades.csv").exists());
    }
    // As a power cut might leave it.
    let stored = fs::read_dir(out.join(".grade-batch/reports"))
        .unwrap()
        .next();
    fs::write(stored.unwrap().unwrap().path(), "{\"exer").unwrap();

    let output = batch(folder.path(), "out", &[]);
    expect(&output, 0);
    assert!(!stderr(&output).contains(" 0 kept"), "{}", stderr(&output));
    assert_eq!(contents(&out), contents(&folder.path().join("whole")));
}

#[test]
fn only_what_changed_is_graded_again() {
    let folder = class_of(&[
        ("a/peterson.rs", &correct()),
        ("b/peterson.rs", &unsafe_lock()),
    ]);
    let (root, out) = (folder.path(), folder.path().join("out"));
    let again = |flags: &[&str], graded: usize| {
        let output = batch(root, "out", flags);
        expect(&output, 0);
        assert!(
            stderr(&output).contains(&format!("Files: {graded} graded")),
            "{}",
            stderr(&output)
        );
        grades(&out, &["student", "score"])
    };
    assert_eq!(again(&[], 2), ["a|100", "b|0"]);
    assert_eq!(again(&[], 0), ["a|100", "b|0"]);
    write(
        root,
        "class/b/peterson.rs",
        [correct(), b"// mended".into()].concat(),
    );
    assert_eq!(again(&[], 1), ["a|100", "b|100"]);

    fs::remove_dir_all(root.join("class/b")).unwrap();
    assert_eq!(again(&["--seed", "1"], 2), ["a|100", "b|100"]);
    assert_eq!(again(&["--seed", "1", "--drop-missing"], 0), ["a|100"]);
    assert!(!out.join("students/b").exists());

    strict_pack(root);
    assert_eq!(again(&["--pack", "pack"], 1), ["a|0"]);
    refused(root, "batch class --out out", "--no-pack");
    assert_eq!(again(&["--no-pack"], 0), ["a|100"]);
}

fn begin_a_rerun(root: &Path) -> Child {
    let mut command = batch_command(root, "out", &[]);
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while !text(root, "out/batch.json").contains("\"finished\": false") {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

#[test]
fn marks_that_are_saved_during_a_rerun_or_after_its_death_are_set_aside() {
    for is_killed in [false, true] {
        let folder = class_of(&[("a/peterson.rs", &correct())]);
        let (root, out) = (folder.path(), folder.path().join("out"));
        grade(root, "batch class --out out", 0);
        write(root, "class/a/peterson.rs", unsafe_lock());
        let mut child = begin_a_rerun(root);
        edit(&out, "grades.csv", "\na,100,", "\na,90,");
        if is_killed {
            child.kill().unwrap();
        }
        child.wait().unwrap();
        grade(root, "batch class --out out", 0);
        assert_eq!(grades(&out, &["student", "score"]), ["a|0"]);
        assert_says(&text(&out, "grades.edited-1.csv"), &["\na,90,"]);
    }
}

#[test]
fn a_rerun_that_is_killed_loses_nobody_and_leaves_the_earlier_files() {
    let folder = class_of(&[("a/peterson.rs", &correct())]);
    let (root, out) = (folder.path(), folder.path().join("out"));
    grade(root, "batch class --out out", 0);
    edit(&out, "grades.csv", "\na,100,", "\na,90,");
    fs::remove_dir_all(root.join("class/a")).unwrap();
    write(root, "class/b/peterson.rs", unsafe_lock());
    let files = || ["grades.csv", "index.html"].map(|name| text(&out, name));
    let before = files();
    let mut child = begin_a_rerun(root);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(files(), before);
    refused(root, "override out a --score 1", "unfinished");
    grade(root, "batch class --out out", 0);
    assert_eq!(grades(&out, &["student", "score"]), ["a|90", "b|0"]);
}

#[test]
fn a_few_late_files_do_not_change_the_exercises_of_the_class() {
    let folder = class_of(&[("a/peterson.rs", &correct())]);
    let root = folder.path();
    grade(root, "batch class --out out", 0);
    write(root, "late/b/dekker.rs", "");
    let printed = grade(root, "batch late --out out", 0);
    assert_says(
        &printed,
        &["named for dekker, which the earlier run left out"],
    );
    let columns = ["student", "score", "max_score"];
    assert_eq!(
        grades(&root.join("out"), &columns),
        ["a|100|100", "b|0|100"]
    );
}

#[cfg(unix)]
#[test]
#[ignore = "slow: .ci/run runs it"]
fn another_compiler_grades_everything_again() {
    let folder = class_of(&[("a/peterson.rs", &correct())]);
    let root = folder.path();
    expect(&batch(root, "out", &["--no-sandbox"]), 0);
    let script = r#"#!/bin/sh
        case "$1" in
            --print=sysroot) echo /nowhere ;;
            -vV) rustc -vV | sed '1s/$/ (another build)/' ;;
            *) exec rustc "$@" ;;
        esac"#;
    write(root, "script", script);
    // Copied by another process, or a test that forks meanwhile would keep the file busy.
    let mut install = Command::new("install");
    assert!(
        install
            .args(["script", "other-rustc"])
            .current_dir(root)
            .status()
            .unwrap()
            .success()
    );
    let mut command = batch_command(root, "out", &["--no-sandbox"]);
    let output = command
        .env("RUSTC", root.join("other-rustc"))
        .output()
        .unwrap();
    assert_says(
        &expect(&output, 0),
        &["the compiler: rustc", "(another build)"],
    );
    assert_says(&stderr(&output), &["Files: 1 graded"]);
}

/// Writes `pack`, in which `peterson` allows no stores, with a solution that must stay in it.
pub fn strict_pack(folder: &Path) {
    for name in ["README.md", "starter.rs", "exercise.toml"] {
        let mut text = fs::read_to_string(repository("exercises/peterson").join(name)).unwrap();
        if let Some(line) = text.lines().find(|line| line.starts_with("operations =")) {
            text = text.replace(line, "operations = [\"load\"]");
        }
        write(folder, &format!("pack/exercises/peterson/{name}"), text);
    }
    write(folder, "pack/reference/peterson.rs", correct());
}

#[test]
fn edited_marks_are_set_aside_and_results_are_not_taken_for_a_student() {
    let folder = class_of(&[("a/peterson.rs", b"")]);
    let out = folder.path().join("class/out");
    expect(&batch(folder.path(), "class/out", &[]), 0);
    fs::write(out.join("grades.csv"), "edited").unwrap();
    expect(&batch(folder.path(), "class/out", &[]), 0);
    expect(&batch(folder.path(), "class/out", &[]), 0);
    assert_eq!(
        fs::read_to_string(out.join("grades.edited-1.csv")).unwrap(),
        "edited"
    );
    assert!(!out.join("grades.edited-2.csv").exists());
    assert_eq!(grades(&out, &["student"]), ["a"]);

    fs::write(out.join("batch.json"), r#"{"version": 99}"#).unwrap();
    assert!(expect(&batch(folder.path(), "class/out", &[]), 2).contains("needs a newer grade"));
}
