//! A system without Landlock, played by a filter that refuses its system calls.

use std::collections::BTreeMap;
use std::process::Output;

use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

use super::*;
use crate::support::{case, expect, run};

/// The filter binds one thread and what it starts, so no other test notices it.
pub fn without_landlock(folder: &TempDir, arguments: &[&str]) -> Output {
    let calls = BTreeMap::from([(libc::SYS_landlock_create_ruleset, Vec::new())]);
    let (arch, absent) = (
        std::env::consts::ARCH.try_into().unwrap(),
        SeccompAction::Errno(libc::ENOSYS as u32),
    );
    let filter = SeccompFilter::new(calls, SeccompAction::Allow, absent, arch).unwrap();
    let filter: BpfProgram = filter.try_into().unwrap();
    let job = || {
        seccompiler::apply_filter(&filter).unwrap();
        run(folder.path(), arguments)
    };
    std::thread::scope(|scope| scope.spawn(job).join().unwrap())
}

#[test]
fn without_confinement_grading_is_refused_unless_it_is_waived() {
    require_confinement();
    let folder = scratch();
    write(
        folder.path(),
        "class/a/peterson.rs",
        std::fs::read(case("criteria/peterson.rs")).unwrap(),
    );
    let error = expect(
        &without_landlock(&folder, &["batch", "class", "--out", "out"]),
        2,
    );
    assert!(
        error.contains("Landlock") && error.contains("--no-sandbox"),
        "{error}"
    );
    assert!(!folder.path().join("out").exists());
    let error = expect(
        &without_landlock(&folder, &["check", "--sandbox", "class/a/peterson.rs"]),
        2,
    );
    assert!(error.contains("Landlock"), "{error}");
    let waived = [
        "batch",
        "class",
        "--out",
        "out",
        "--no-sandbox",
        "--no-real-threads",
    ];
    assert!(expect(&without_landlock(&folder, &waived), 0).contains("1 passed"));
}

#[test]
fn on_gradescope_grading_goes_on_without_confinement_and_the_result_says_so() {
    require_confinement();
    let folder = scratch();
    write(
        folder.path(),
        "submission/peterson.rs",
        std::fs::read(case("criteria/peterson.rs")).unwrap(),
    );
    std::fs::create_dir(folder.path().join("results")).unwrap();
    let arguments = [
        "autograde",
        ".",
        "--exercise=peterson",
        "--deadline=540",
        "--no-real-threads",
    ];
    expect(&without_landlock(&folder, &arguments), 0);
    let results = std::fs::read(folder.path().join("results/results.json")).unwrap();
    let results: serde_json::Value = serde_json::from_slice(&results).unwrap();
    assert_eq!(
        (&results["score"], &results["extra_data"]["confined"]),
        (&100.into(), &false.into())
    );
}

#[test]
fn a_folder_that_the_compiler_may_read_is_recognised() {
    assert!(confine::exposing("/usr/lib/course/results".as_ref()).is_some());
    assert_eq!(confine::exposing("/usr/src/course".as_ref()), None);
}
