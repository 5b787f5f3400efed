//! Set-ups that are derived from a problem, and the answers that need them.

use dijkstra_grade::exercise::Catalog;
use dijkstra_grade::model::CheckId;
use dijkstra_grade::report::{Evidence, Status};
use rayon::prelude::*;

use crate::expectations::assert_table_holds;
use crate::support::{case, check, expect, repository, run, scratch, write};

#[test]
#[ignore = "slow: .ci/run runs it"]
fn answers_that_need_many_threads_or_rounds_get_their_verdicts() {
    assert_table_holds("crowds");
}

fn names(id: &str) -> Vec<String> {
    let catalog = Catalog::load(None).unwrap();
    let setups = catalog.get(id).unwrap().derived().unwrap().setups;
    Vec::from_iter(setups.into_iter().map(|it| it.name))
}

/// Stored schedules name these set-ups, so their names and threads must stay as they are.
#[test]
fn the_course_keeps_its_derived_setups() {
    let catalog = Catalog::load(None).unwrap();
    let mut text = String::new();
    for exercise in catalog.all() {
        for setup in exercise.derived().unwrap().setups {
            let runs = setup.threads.chunk_by(|a, b| a == b);
            let runs = Vec::from_iter(runs.map(|it| format!("{} × {}", it.len(), it[0])));
            text += &format!(
                "{} {} ({}): {}\n",
                exercise.id,
                setup.name,
                setup.size,
                runs.join("; ")
            );
        }
    }
    insta::assert_snapshot!(text);
}

#[test]
fn calls_that_meet_get_three_groups_and_seats_get_more_waiters_than_seats() {
    assert_eq!(names("h2o"), ["crowd-of-9"]);
    assert_eq!(
        names("sushi-bar"),
        ["crowd-of-3-size-1", "crowd-of-5-size-2"]
    );
    assert_eq!(names("peterson"), [""; 0]);
}

#[test]
fn a_fault_in_the_third_molecule_is_found_at_every_seed() {
    for seed in ["1", "2", "3", "4", "5"] {
        let report = check(
            &case("crowds/h2o_seed.rs"),
            &["--exercise", "h2o", "--seed", seed],
        );
        assert_eq!((report.status, report.score), (Status::Failed, 0), "{seed}");
    }
}

#[test]
fn a_monitor_for_water_is_proved_at_nine_threads() {
    let report = check(
        &repository("reference/h2o/monitor.rs"),
        &["--exercise", "h2o", "--threads", "9"],
    );
    let progress = report.check(CheckId::Progress).unwrap();
    assert_eq!(
        (report.status, progress.evidence),
        (Status::Passed, Some(Evidence::Exhaustive))
    );
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn the_reductions_for_crowds_change_no_verdict_on_answers_about_water() {
    let folders = ["reference/h2o", "grader-tests/wrong/h2o"].map(repository);
    let files = folders.iter().flat_map(|it| it.read_dir().unwrap());
    let files = Vec::from_iter(files.map(|it| it.unwrap().path()));
    assert!(files.len() > 4);
    files.par_iter().for_each(|file| {
        let verdicts = |more: &[&str]| {
            let flags = [&["--exercise", "h2o"], more].concat();
            let report = check(file, &flags);
            (
                report.score,
                Vec::from_iter(report.checks.iter().map(|it| it.verdict)),
            )
        };
        assert_eq!(
            verdicts(&[]),
            verdicts(&["--no-reduction=blocks,order,symmetry"]),
            "{file:?}"
        );
    });
}

/// A pack with a copy of the problem of water, changed by `edit`, and none of its listed set-ups.
fn water_pack(keys: &str, edit: impl Fn(String) -> String) -> tempfile::TempDir {
    let folder = scratch();
    let read = |path: &str| std::fs::read_to_string(repository(path)).unwrap();
    let manifest = format!(
        "format = 1\ntitle = \"Water\"\nthreads = [3]\n{keys}\n[rubric]\nresults = 60\nprogress = 40\n"
    );
    for (name, text) in [
        ("exercises/water/exercise.toml", manifest),
        ("exercises/water/README.md", "# Water\n".into()),
        (
            "exercises/water/starter.rs",
            read("exercises/h2o/starter.rs"),
        ),
        (
            "exercises/water/problem.rs",
            edit(read("exercises/h2o/problem.rs")),
        ),
        (
            "reference/water/monitor.rs",
            read("reference/h2o/monitor.rs"),
        ),
    ] {
        write(folder.path(), name, text);
    }
    folder
}

#[test]
fn a_packs_own_problem_gets_a_crowd_unless_its_manifest_says_no() {
    let score = |keys| {
        let pack = water_pack(keys, |it| it);
        let flags = [
            "--exercise",
            "water",
            "--pack",
            pack.path().to_str().unwrap(),
        ];
        check(&case("crowds/h2o_seed.rs"), &flags).score
    };
    assert_eq!((score(""), score("derive_setups = false")), (0, 100));
}

#[test]
fn dev_check_names_what_the_setups_leave_uncovered() {
    let pack = water_pack("derive_setups = false", |it| it);
    let output = run(pack.path(), &["dev", "check", "--no-real-threads"]);
    let said = crate::support::stdout(&output);
    assert!(
        said.contains("Only the listed set-ups are searched"),
        "{said}"
    );
}

#[test]
fn a_renamed_that_forgets_a_thread_is_refused() {
    let forgetful = |text: String| {
        text.replace(
            ".copied().map(new)",
            ".copied().inspect(|it| drop(new(*it)))",
        )
    };
    let pack = water_pack("", forgetful);
    let said = expect(&run(pack.path(), &["list", "--pack", "."]), 2);
    assert!(said.contains("do not fare alike"), "{said}");
}
