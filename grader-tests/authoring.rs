//! `grade dev new` and `grade dev check`.

use std::fs;

use crate::support::{expect, run, scratch, write};

#[test]
fn a_new_pack_passes_its_check_and_is_never_written_over() {
    let folder = scratch();
    expect(&run(folder.path(), &["dev", "new", "mon paquet"]), 0);
    let said = expect(&run(folder.path(), &["dev", "check", "mon paquet"]), 0);
    assert!(said.contains("1 exercise, 4 files, no problems"), "{said}");
    let again = expect(&run(folder.path(), &["dev", "new", "mon paquet"]), 2);
    assert!(again.contains("exists already"), "{again}");
    let outside = expect(
        &run(folder.path(), &["dev", "new", "--exercise", "../out"]),
        2,
    );
    assert!(outside.contains("cannot be an exercise's id"), "{outside}");
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn dev_check_finds_every_kind_of_problem_in_a_pack() {
    let folder = scratch();
    let pack = folder.path();
    for id in ["a", "b"] {
        expect(&run(pack, &["dev", "new", "--exercise", id]), 0);
    }
    let read = |path: &str| fs::read_to_string(pack.join(path)).unwrap();
    let (right, wrong) = (
        read("reference/a/spin.rs"),
        read("wrong/a/tests_then_sets.rs"),
    );
    write(pack, "exercises/a/starter.rs", &right);
    write(pack, "reference/a/bad.rs", &wrong);
    write(
        pack,
        "wrong/a/good.rs",
        format!("// fails: progress\n{right}"),
    );
    write(
        pack,
        "wrong/a/no_panic.rs",
        format!("// error: panic\n{wrong}"),
    );
    write(pack, "wrong/a/bare.rs", &right);
    write(
        pack,
        "wrong/a/typo.rs",
        format!("// fails: progres\n{right}"),
    );
    let unfinished = right.replace("while self", "todo!(); while nothing");
    write(pack, "exercises/b/starter.rs", unfinished);
    write(pack, "exercises/b/README.md", b"# Caf\xe9\n");
    fs::rename(pack.join("reference/b"), pack.join("reference/c")).unwrap();
    fs::remove_dir_all(pack.join("wrong/b")).unwrap();

    let said = expect(&run(pack, &["dev", "check", "--no-real-threads"]), 1);
    let flat = Vec::from_iter(said.split_whitespace())
        .join(" ")
        .replace('\\', "/");
    for problem in [
        "a/starter.rs: it should fail and score 0, but scores 100/100",
        "bad.rs: it should get full marks, but scores 0/100 and fails mutual-exclusion",
        "good.rs: it should fail progress, but scores 100/100",
        "no_panic.rs: it should get the error `panic`",
        "bare.rs: its first line must be",
        "typo.rs: its first line has an unknown name `progres`",
        "b/starter.rs: it should compile",
        "b/README.md:1: this is not UTF-8",
        "it has no reference answer",
        "it has no known-wrong answer",
        "reference/c is named for no exercise",
        "10 problems",
    ] {
        assert!(flat.contains(problem), "no {problem:?} in:\n{said}");
    }
}
