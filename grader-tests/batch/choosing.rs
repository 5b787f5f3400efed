//! Which file answers which exercise. A `?` marks a choice that is flagged for review.

use dijkstra_grade::batch::Selection;

use super::*;

fn starter(id: &str) -> Vec<u8> {
    Catalog::load(None)
        .unwrap()
        .get(id)
        .unwrap()
        .starter
        .clone()
        .into()
}

fn choice(files: Files, alone: bool, asked: bool) -> String {
    let folder = class_of(&[("other/peterson.rs", ANSWER)]);
    for (name, bytes) in files {
        write(folder.path(), &format!("class/a/{name}"), bytes);
    }
    choices_if(&folder.path().join("class"), alone, asked)[0][3..].into()
}

#[test]
fn two_different_files_with_an_equal_claim_are_not_chosen_between() {
    for [first, second] in [
        ["peterson-1.rs", "peterson.rs"],
        ["old/peterson.rs", "peterson.rs"],
        ["one.rs", "two.rs"],
    ] {
        let files: Files = &[(first, ANSWER), (second, OTHER_ANSWER)];
        assert_eq!(choice(files, true, true), format!("{first} or {second}"));
    }
}

#[test]
fn copies_of_one_text_are_one_answer() {
    let files: Files = &[
        ("peterson (1).rs", b"Solution\r\n"),
        ("peterson.rs", b"Solution\n"),
        ("z.rs", b"Solution"),
    ];
    assert_eq!(choice(files, true, true), "peterson (1).rs");
}

#[test]
fn the_right_name_wins_and_a_rival_is_pointed_out() {
    assert_eq!(
        choice(
            &[("peterson.rs", ANSWER), ("peterson_v2.rs", OTHER_ANSWER)],
            true,
            true
        ),
        "peterson.rs?"
    );
    assert_eq!(
        choice(
            &[("peterson.rs", ANSWER), ("main.rs", b"fn main() {}")],
            true,
            true
        ),
        "peterson.rs"
    );
    assert_eq!(
        choice(
            &[
                ("peterson.rs", ANSWER),
                ("peterson_fences.rs", OTHER_ANSWER)
            ],
            true,
            true
        ),
        "peterson.rs"
    );
}

#[test]
fn a_file_of_any_name_is_graded_only_when_one_exercise_is() {
    let files: Files = &[("solution.rs", ANSWER)];
    assert_eq!(choice(files, true, true), "solution.rs");
    assert_eq!(choice(files, true, false), "solution.rs?");
    assert_eq!(choice(files, false, true), "nothing, though solution.rs");
}

#[test]
fn a_file_named_for_another_exercise_is_never_graded_silently() {
    let files: Files = &[("dekker.rs", ANSWER)];
    assert_eq!(choice(files, true, true), "dekker.rs?");
    assert_eq!(choice(files, true, false), "nothing, though dekker.rs");
    assert_eq!(choice(files, false, true), "nothing");
}

#[test]
fn an_untouched_starter_gives_way_to_an_answer() {
    let untouched = starter("peterson");
    assert_eq!(
        choice(
            &[("peterson.rs", &untouched), ("peterson-1.rs", ANSWER)],
            true,
            true
        ),
        "peterson-1.rs"
    );
    assert_eq!(
        choice(
            &[("peterson.rs", &untouched), ("dekker.rs", ANSWER)],
            true,
            true
        ),
        "peterson.rs"
    );
    assert_eq!(
        choice(&[("peterson.rs", &starter("peterson-fences"))], true, true),
        "peterson.rs"
    );
}

fn inferred(files: Files) -> (Vec<String>, String) {
    let (folder, catalog) = (class_of(files), Catalog::load(None).unwrap());
    let selection = Selection::inferred(&catalog, &read_class(&folder.path().join("class")));
    (
        selection.exercises.iter().map(|it| it.id.clone()).collect(),
        selection.notes.concat(),
    )
}

#[test]
fn without_a_flag_the_exercises_are_those_that_were_answered() {
    let (ids, notes) = inferred(&[
        ("a/peterson.rs", ANSWER),
        ("a/bakery.rs", &starter("bakery")),
        ("b/peterson.rs", ANSWER),
        ("c/dekker.rs", ANSWER),
        ("ticket.rs", ANSWER),
    ]);
    assert_eq!(ids, ["peterson", "dekker"]);
    assert!(
        notes.starts_with("Only 1 of 4 students handed in dekker"),
        "{notes}"
    );
    assert_eq!(
        inferred(&[("a_filter.rs", ANSWER), ("b_filter.rs", ANSWER)]).0,
        ["filter"]
    );
}

#[test]
fn falling_back_to_any_lock_is_announced() {
    let (ids, notes) = inferred(&[("a/one.rs", ANSWER), ("b/two.rs", ANSWER)]);
    assert_eq!(ids, ["lock"]);
    assert!(notes.contains("all were graded as lock"), "{notes}");
}
