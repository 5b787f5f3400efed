//! Manifests and packs: what they mean, and what a mistake in one says.

use dijkstra_grade::exercise::{Bound, Catalog, Operation, parse};
use dijkstra_grade::model::CheckId;
use proptest::prelude::*;
use tempfile::TempDir;

use crate::support::{expect, run, scratch, seeded, write};

const MANIFEST: &str = r#"format = 1
title = "A lock"  # Für den Kurs
problem = "lock"
threads = [
    2,
    3,
]
bound = "n-1"
report = ["bounded-waiting"]
must_not_starve = ["thread"]

[rubric]
mutual-exclusion = 60
progress = 40

[rules]
operations = ["load", "store"]
requires = ["store"]

[[hints]]
text = "First."

[[hints]]
check = "progress"
text = "Second."
"#;

fn pack_with(id: &str, manifest: impl AsRef<[u8]>) -> TempDir {
    let pack = scratch();
    let folder = pack.path().join("exercises").join(id);
    write(&folder, "exercise.toml", manifest);
    write(&folder, "README.md", "# A lock\n");
    write(&folder, "starter.rs", "// Nothing yet.\n");
    pack
}

#[test]
fn a_manifest_sets_what_it_says_and_the_rest_has_defaults() {
    let exercise = parse("mine", "exercise.toml", MANIFEST).unwrap();
    assert_eq!(exercise.threads, [2, 3]);
    assert_eq!(exercise.bound, Some(Bound::Others));
    assert_eq!(exercise.rubric[&CheckId::Progress], 40);
    assert_eq!(exercise.max_score(), 100);
    assert_eq!(exercise.rules.requires, [Operation::Store]);
    assert_eq!(exercise.hints[1].check, Some(CheckId::Progress));
    assert_eq!(
        (exercise.size, exercise.one_processor, exercise.goal),
        (1, false, None)
    );
}

#[test]
fn each_mistake_names_its_line_its_key_and_its_cause() {
    #[rustfmt::skip]
    let mistakes = [
        ("format = 1", "format = 2\nnovelty = 1", 1, "format", "needs a newer grade"),
        ("format = 1", "", 1, "format", "`format = 1`"),
        ("title =", "titel =", 2, "titel", "did you mean `title`?"),
        ("\"A lock\"", "A lock", 2, "title", "quoted"),
        ("\"A lock\"", "“A lock”", 2, "title", "curly quotes"),
        ("title =", "title\u{a0}=", 2, "title", "no-break space"),
        ("problem = \"lock\"", "", 1, "problem", "it is required"),
        ("problem = \"lock\"", "problem = \"lokc\"", 3, "problem", "did you mean `lock`?"),
        ("problem = \"lock\"", "problem = \"lock\"\nproblem = \"lock\"", 4, "problem", "duplicate"),
        ("[\n    2,\n    3,\n]", "2", 4, "threads", "a list in square brackets"),
        ("[\n    2,\n    3,\n]", "[]", 4, "threads", "at least one"),
        ("    3,", "    65,", 6, "threads", "from 1 to 64"),
        ("    3,", "    2,", 6, "threads", "listed twice"),
        ("    3,", "    \"3\",", 6, "threads", "a whole number"),
        ("\"n-1\"", "\"n\"", 8, "bound", "\"n-1\""),
        ("[\"bounded-waiting\"]", "[]", 8, "bound", "no effect"),
        ("[\"bounded-waiting\"]", "[\"progress\"]", 9, "report", "in [rubric] too"),
        ("[\"thread\"]", "[\"writer\"]", 10, "must_not_starve", "no role `writer`"),
        ("must_not_starve = [\"thread\"]", "goal = \"overlap\"", 13, "rubric.mutual-exclusion", "`schedule`"),
        ("progress = 40", "progres = 40", 14, "rubric.progres", "did you mean `progress`?"),
        ("progress = 40", "progress = -1", 14, "rubric.progress", "a whole number"),
        ("progress = 40", "progress = 2.5", 14, "rubric.progress", "a whole number"),
        ("progress = 40", "progress = 2025-01-31", 14, "rubric.progress", "a whole number"),
        ("progress = 40", "progress = \"a, expected b\"", 14, "rubric.progress", "from 0, found string \"a, expected b\""),
        ("bound = \"n-1\"", "random_setups = true", 8, "random_setups", "a whole number"),
        ("title =", "\"ti`tle\" =", 2, "ti`tle", "did you mean `title`?"),
        ("progress = 40", "progress = 4294967295", 14, "rubric.progress", "at most"),
        ("progress = 40", "schedule = 40", 14, "rubric.schedule", "`goal`"),
        ("progress = 40", "size = 2", 14, "rubric.size", "above the first [table]"),
        ("= 60\nprogress = 40", "= 0\nprogress = 0", 12, "rubric", "must carry points"),
        ("\"load\"", "\"compare_exchange\"", 17, "rules.operations", "`compare-exchange`?"),
        ("requires = [\"store\"]", "requires = [\"swap\"]", 18, "rules.requires", "does not allow"),
        ("requires =", "must_matter = true\nrequires =", 18, "rules.must_matter", "no read-modify-write"),
        ("requires =", "spins_on = \"own-nod\"\nrequires =", 18, "rules.spins_on", "`own-node`?"),
        ("requires =", "max_cell =", 18, "rules.max_cell", "did you mean `max_cells`?"),
        ("text = \"Second.\"", "", 23, "hints.text", "it is required"),
        ("check = \"progress\"", "check = \"generality\"", 24, "hints.check", "no effect"),
    ];
    for (right, wrong, line, key, cause) in mistakes {
        assert!(MANIFEST.contains(right), "{right}");
        let error = parse("mine", "m.toml", MANIFEST.replacen(right, wrong, 1)).unwrap_err();
        assert_eq!(
            (error.line, error.key.as_deref()),
            (line, Some(key)),
            "{error}"
        );
        assert!(error.message.contains(cause), "{error}");
    }
}

#[test]
fn separate_words_need_enough_threads_for_two_waiters() {
    let manifest = MANIFEST.replace("requires =", "spins_on = \"separate-words\"\nrequires =");
    parse("mine", "m.toml", &manifest).unwrap();
    let error = parse("mine", "m.toml", manifest.replace("    3,\n", "")).unwrap_err();
    assert_eq!(error.key.as_deref(), Some("rules.spins_on"), "{error}");
}

#[test]
fn a_setup_that_the_problem_rejects_is_a_mistake() {
    let manifest = MANIFEST.replace("\"lock\"", "\"ordering\"");
    let error = parse("mine", "m.toml", &manifest).unwrap_err();
    assert_eq!(
        (error.line, error.key.as_deref()),
        (6, Some("threads")),
        "{error}"
    );
    assert!(error.message.contains("cannot have 3 threads"), "{error}");
}

#[test]
fn a_bad_manifest_is_status_2_with_its_file_and_only_printable_text() {
    let pack = pack_with("mine", MANIFEST.replace("\"lock\"", "\"\\u001b[2Jlock\""));
    let error = expect(&run(pack.path(), &["list", "--pack", "."]), 2);
    assert!(
        error.contains("exercise.toml:3: key `problem`: `\\u{1b}[2Jlock`"),
        "{error}"
    );
}

#[test]
fn a_manifest_reads_the_same_and_blames_the_same_line_however_it_was_saved() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let forms = |text: &str| {
        let windows = text.replace('\n', "\r\n");
        [
            format!("\u{feff}{text}").into_bytes(),
            utf16(&windows, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            windows.chars().map(|latin1| latin1 as u8).collect(),
        ]
    };
    let load = |bytes: &[u8]| Catalog::load(Some(pack_with("mine", bytes).path()));
    let clean = load(MANIFEST.as_bytes()).unwrap();
    for form in forms(MANIFEST) {
        assert_eq!(load(&form).unwrap().find("mine"), clean.find("mine"));
    }
    for form in forms(&MANIFEST.replace("= 40", "= true")) {
        let error = load(&form).unwrap_err().to_string();
        assert!(
            error.contains("exercise.toml:14: key `rubric.progress`"),
            "{error}"
        );
    }
}

#[test]
fn a_code_page_is_accepted_in_a_comment_and_refused_in_a_value() {
    let accented = MANIFEST.replace("Second.", "Deuxième.");
    let mixed = [b"# Caf\xe9\n", accented.as_bytes()].concat();
    assert_eq!(
        parse("mine", "m.toml", mixed).unwrap().hints[1].text,
        "Deuxième."
    );

    let latin1 = Vec::from_iter(accented.chars().map(|c| c as u8));
    assert_eq!(
        parse("mine", "m.toml", latin1).unwrap_err().to_string(),
        "m.toml:25: key `hints.text`: this is not UTF-8 text; save the file as UTF-8"
    );
}

#[test]
fn a_pack_adds_to_the_built_in_exercises_or_replaces_one() {
    let built_in = Catalog::load(None).unwrap().all().len();
    let added = Catalog::load(Some(pack_with("mine", MANIFEST).path())).unwrap();
    assert_eq!(added.all().len(), built_in + 1);
    assert_eq!(added.all().last().unwrap().id, "mine");

    let replaced = Catalog::load(Some(pack_with("lock", MANIFEST).path())).unwrap();
    assert_eq!(replaced.all().len(), built_in);
    assert_eq!(replaced.fallback().title, "A lock");
}

#[test]
fn a_folder_that_is_no_pack_says_what_it_lacks() {
    let error = |pack: &TempDir| format!("{:#}", Catalog::load(Some(pack.path())).unwrap_err());
    assert!(error(&scratch()).contains("no folder `exercises`"));
    assert!(error(&pack_with("My Lock", MANIFEST)).contains("lower-case letters"));
    let pack = pack_with("mine", MANIFEST);
    std::fs::remove_file(pack.path().join("exercises/mine/starter.rs")).unwrap();
    assert!(error(&pack).contains("starter.rs"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_manifest_is_valid_or_blamed_on_one_of_its_lines(
        at in 0..MANIFEST.len(),
        cut in 0..12usize,
        insert in r#"[\[\]{}=",.#\n a-z0-9é-]{0,6}"#,
    ) {
        let chars = || MANIFEST.chars();
        let text: String = chars().take(at).chain(insert.chars()).chain(chars().skip(at + cut)).collect();
        match parse("mine", "m.toml", &text) {
            Ok(exercise) => {
                prop_assert!(exercise.max_score() > 0 && !exercise.threads.is_empty());
                prop_assert!(exercise.threads.iter().all(|&n| exercise.accepts_threads(n).is_ok()));
            }
            Err(error) => prop_assert!((1..=text.lines().count()).contains(&error.line), "{error}"),
        }
    }

    #[test]
    fn values_survive_being_written_and_read(
        title in "\\PC*[a-z]",
        threads in prop::collection::btree_set(1..=64usize, 1..4),
        points in 1..=10_000u32,
        bound in any::<u32>(),
    ) {
        let threads = Vec::from_iter(threads);
        let text = format!(
            "format = 1\ntitle = {}\nproblem = 'lock'\nthreads = {threads:?}\nbound = {bound}\n\
             rubric = {{ bounded-waiting = {points} }}",
            toml::Value::from(&*title)
        );
        let exercise = parse("mine", "m.toml", &text).unwrap();
        prop_assert_eq!(exercise.max_score(), points);
        prop_assert_eq!(
            (exercise.title, exercise.threads, exercise.bound),
            (title, threads, Some(Bound::Fixed(bound)))
        );
    }
}
