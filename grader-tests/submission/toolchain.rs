//! A toolchain that is missing is the machine's fault, and a cache that is damaged is nobody's.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use crate::support::{self, expect};

fn check() -> Command {
    let mut command = support::process();
    command.args(["check", "--no-real-threads", "--exercise", "peterson"]);
    command.arg(support::case("criteria/peterson.rs"));
    command
}

fn with_path(folder: &Path) -> Output {
    let mut command = support::process();
    command.env("PATH", folder).env_remove("RUSTC").arg("check");
    // No other test compiles this text, so it is not in the cache.
    let text = super::Spinlock::new("// Never linked.", "").text();
    command
        .arg(support::write(folder, "mine.rs", text))
        .output()
        .unwrap()
}

/// Puts a shell script called `rustc` in a folder.
fn compiler(folder: &Path, commands: &str) -> PathBuf {
    let source = support::write(folder, "script", format!("#!/bin/sh\n{commands}\n"));
    fs::set_permissions(&source, fs::Permissions::from_mode(0o755)).unwrap();
    // Another process writes it: a test that forks meanwhile would hold it open, and so unrunnable.
    let copy = folder.join("rustc");
    let copied = Command::new("cp").arg(&source).arg(&copy).status();
    assert!(copied.unwrap().success());
    copy
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

#[test]
fn a_missing_compiler_is_status_2_with_how_to_install_it() {
    let message = expect(&with_path(support::scratch().path()), 2);
    assert!(
        message.contains("no `rustc`") && message.contains("rustup.rs"),
        "{message}"
    );
}

#[test]
fn an_old_compiler_is_status_2_with_how_to_update_it() {
    let folder = support::scratch();
    compiler(folder.path(), "echo 'release: 1.70.0'");
    let message = expect(&with_path(folder.path()), 2);
    assert!(
        message.contains("1.70.0") && message.contains("rustup update"),
        "{message}"
    );
}

#[test]
fn the_compiler_runs_again_only_to_settle_or_explain_something() {
    let folder = support::scratch();
    let counting =
        "if grep -qs Counted submission.rs; then echo >> \"$0.log\"; fi\nexec rustc \"$@\"";
    let rustc = compiler(folder.path(), counting);
    let imports = "use std::{fs, sync::Arc, thread::spawn}; use fs::File; struct Counted(Vec<u8>);";
    let helper = "impl Counted { fn capacity(&self) -> usize { self.0.len() } }";
    for (items, entry, expected) in [
        ("", "", 1),
        (
            "const FREE: bool = AtomicBool::new(false).into_inner();",
            "",
            1,
        ),
        ("", "Arc::strong_count(&Arc::new(me));", 1),
        (helper, "Counted(vec![]).capacity();", 1),
        (helper, "Counted(vec![]).0.capacity();", 2),
        ("fn main() { spawn(|| ()); }", "", 1),
        ("fn unused() {}", "", 2),
        (
            &helper.replace("{ fn", "{ fn unused() {} fn"),
            "Counted(vec![]).capacity();",
            2,
        ),
        ("struct Tail([u8]);", "", 2),
        ("struct Tail([u8]);", "let _: u8 = me;", 2),
        ("struct Tail([u8]);", "spawn(|| Arc::new(1));", 2),
    ] {
        let log = support::write(folder.path(), "rustc.log", "");
        let text = super::Spinlock::new(&format!("{imports} {items}"), entry).text();
        let mut command = support::process();
        command.env("RUSTC", &rustc);
        command.args([
            "check",
            "--no-cache",
            "--no-real-threads",
            "--exercise",
            "peterson",
        ]);
        let output = command
            .arg(support::write(folder.path(), "mine.rs", text))
            .output();
        expect(&output.unwrap(), 1);
        let runs = fs::read_to_string(log).unwrap().lines().count();
        assert_eq!(runs, expected, "{items} {entry}");
    }
}

#[test]
fn a_missing_linker_is_status_2_with_how_to_install_it() {
    let sysroot = Command::new("rustc")
        .arg("--print=sysroot")
        .output()
        .unwrap();
    let rustc = Path::new(support::stdout(&sysroot).trim()).join("bin/rustc");
    let folder = support::scratch();
    std::os::unix::fs::symlink(rustc, folder.path().join("rustc")).unwrap();
    let message = expect(&with_path(folder.path()), 2);
    assert!(
        message.contains("needs a linker") && message.contains("nstall"),
        "{message}"
    );
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn processes_share_a_cold_cache_and_repair_a_damaged_one() {
    let folder = support::scratch();
    let cache = folder.path().join("my caché");
    let start = || {
        let mut command = check();
        command
            .env("GRADE_CACHE_DIR", &cache)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command.spawn().unwrap()
    };
    let [first, second] = [start(), start()].map(|it| expect(&it.wait_with_output().unwrap(), 0));
    assert_eq!(first, second);
    assert_eq!(
        fs::read_dir(cache.join("build-v1/scratch"))
            .unwrap()
            .count(),
        0
    );

    for path in files(&cache) {
        let bytes = fs::read(&path).unwrap();
        fs::write(&path, &bytes[..bytes.len() / 2]).unwrap();
    }
    assert_eq!(expect(&start().wait_with_output().unwrap(), 0), first);
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn a_cache_that_cannot_be_written_gives_way_to_a_temporary_one() {
    let folder = support::scratch();
    let file = support::write(folder.path(), "file", "");
    let mut command = check();
    command
        .env("GRADE_CACHE_DIR", file.join("cache"))
        .env("TMPDIR", folder.path());
    expect(&command.output().unwrap(), 0);
    assert!(
        files(folder.path())
            .iter()
            .any(|path| path.ends_with("libgrade.rlib"))
    );
}
