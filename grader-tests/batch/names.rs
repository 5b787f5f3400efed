//! Properties of the parsers of submission names, on seeded input.

use dijkstra_grade::batch::Shard;
use dijkstra_grade::batch::find::{Naming, Upload};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

fn seeded() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..Config::default()
    }
}

static CATALOG: std::sync::LazyLock<Catalog> =
    std::sync::LazyLock::new(|| Catalog::load(None).unwrap());

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_canvas_name_gives_back_its_parts(
        student in "[a-kéñ李]{1,8}[0-9]?(_[a-k]{1,4}){0,2}(_[0-9]{1,2})?",
        late: bool,
        id in "[1-9][0-9]{2,7}",
        file_id in "[1-9][0-9]{2,8}",
        file in "([0-9]{1,8}_|LATE_|[a-z ]{1,5}_){0,3}[a-z(). -]{1,9}",
    ) {
        let name = format!("{student}{}_{id}_{file_id}_{file}", if late { "_LATE" } else { "" });
        prop_assert_eq!(Upload::canvas(&name), Some(Upload { student, id, late, file }));
    }

    #[test]
    fn a_moodle_name_gives_back_its_parts(
        student in "[A-Za-zÉ李0-9' .-]{1,20}",
        id in "[0-9]{1,8}",
        file in "(_|[a-z0-9.]|_assignsubmission_){0,9}",
    ) {
        let name = format!("{student}_{id}_assignsubmission_file_{file}");
        prop_assert_eq!(Upload::moodle(&name), Some(Upload { student, id, late: false, file }));
    }

    #[test]
    fn whatever_is_parsed_from_any_name_is_part_of_it(
        name in "(_|_|[0-9]{1,4}|LATE|anon|text\\.html|_assignsubmission_|\\.rs|/|İ|\\PC){0,12}",
    ) {
        for Upload { student, id, file, .. } in Upload::canvas(&name).into_iter().chain(Upload::moodle(&name)) {
            prop_assert!(name.contains(&student) && name.contains(&id) && name.ends_with(&file));
        }
        // The shortest id has four letters, which these pieces all but never spell.
        prop_assert_eq!(Naming::of(&name, CATALOG.all()), Naming::Nothing);
    }

    #[test]
    fn any_spelling_of_an_exercises_name_finds_it(
        index: prop::sample::Index,
        separator in "[-_ ]",
        upper: bool,
        copy in "|-[1-9]| \\([1-9]\\)| copy| - Copy \\(2\\)|-[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}",
        ending in "\\.rs|\\.RS|\\.rs\\.txt",
        folder in "(dekker/|src/|lab 3\\.zip/){0,2}",
    ) {
        let exercise = index.get(CATALOG.all());
        let stem = exercise.id.replace('-', &separator);
        let stem = if upper { stem.to_uppercase() } else { stem };
        let path = format!("{folder}{stem}{copy}{ending}");
        prop_assert_eq!(Naming::of(&path, CATALOG.all()), Naming::Exact(exercise));
    }

    #[test]
    fn a_shard_is_accepted_exactly_when_it_exists(number in 0..9_usize, count in 0..9_usize) {
        let exists = 1 <= number && number <= count;
        let parsed = format!("{number}/{count}").parse().ok();
        prop_assert_eq!(parsed, exists.then_some(Shard { number, count }));
    }
}
