//! `--shard` and `grade merge`.

use super::*;
use crate::support::{expect, run};

#[test]
fn merged_shards_equal_one_run() {
    let folder = class_of(&[
        ("astudent_101_900_peterson.rs", &correct()),
        ("astudent_102_901_peterson.rs", &unsafe_lock()),
        ("bstudent_103_902_essay.pdf", b""),
        ("cstudent_LATE_104_903_dekker.rs", b"fn"),
        ("readme.txt", b""),
    ]);
    let root = folder.path();
    expect(&batch(root, "whole", &[]), 0);
    for number in ["1", "2", "3"] {
        expect(
            &batch(root, number, &["--shard", &format!("{number}/3")]),
            0,
        );
    }
    assert_eq!(grades(&root.join("1"), &["id"]), ["101", "104"]);
    expect(&run(root, &["merge", "3", "1", "2", "--out", "merged"]), 0);
    assert_eq!(
        contents(&root.join("merged")),
        contents(&root.join("whole"))
    );
    assert_eq!(
        grades(&root.join("merged"), &["student"])[..3],
        ["astudent (101)", "astudent (102)", "bstudent"]
    );
}

#[test]
fn merge_says_all_that_is_wrong_with_the_shards_and_writes_nothing() {
    let folder = class_of(&[("a/peterson.rs", b"")]);
    let root = folder.path();
    expect(&batch(root, "one", &["--shard", "1/3"]), 0);
    write(root, "class/b/peterson.rs", "");
    expect(&batch(root, "three", &["--shard", "3/3", "--seed", "7"]), 0);
    let summary = fs::read_to_string(root.join("one/batch.json")).unwrap();
    write(
        root,
        "copy/batch.json",
        summary.replace("\"finished\": true", "\"finished\": false"),
    );

    let error = expect(
        &run(
            root,
            &["merge", "one", "copy", "three", "class", "--out", "merged"],
        ),
        2,
    );
    for problem in [
        "shard 2/3 is missing",
        "shard 1/3 is a duplicate: it is in one and copy",
        "shard 1/3 in copy is unfinished",
        "three differs from one in: seed, students",
        "class holds no results",
    ] {
        assert!(error.contains(problem), "{error}");
    }
    assert!(!root.join("merged").exists());
    assert!(expect(&batch(root, "one", &["--shard", "2/3"]), 2).contains("an --out of its own"));
    assert!(
        expect(&run(root, &["export", "canvas", "one", "book.csv"]), 2)
            .contains("grade merge first")
    );
}
