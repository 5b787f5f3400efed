//! What a pack's `problem.rs` can do, under commands that were not asked to confine anything.

use std::collections::BTreeSet;
use std::fs;

use landlock::{AccessFs, CompatLevel, Compatible, Ruleset, RulesetAttr};

use super::refusal::without_landlock;
use super::run_time::Probes;
use super::*;
use crate::support::{expect, run};

const PROBLEM: &str = "pack/exercises/latch/problem.rs";
const CHECK: &str = "check pack/reference/latch/monitor.rs -e latch --pack pack --no-real-threads";

/// The example pack, with its problem changed.
fn pack(change: impl FnOnce(String) -> String) -> TempDir {
    let folder = scratch();
    expect(
        &run(folder.path(), &words("dev new pack --problem latch")),
        0,
    );
    let text = fs::read_to_string(folder.path().join(PROBLEM)).unwrap();
    write(folder.path(), PROBLEM, change(text));
    folder
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn a_packs_code_reaches_no_file_socket_or_process_under_any_command() {
    on_each_version(|| {
        let probes = Probes::new();
        // Loading the pack does not come to the large set-up 300, which is the first of seed 100.
        let folder = pack(|text| {
            let head = "fn random(dice: &mut Dice) -> Script {";
            assert!(text.contains(head));
            let is_300 = "dice.roll(0..=1 << 30) == Dice::new(300).roll(0..=1 << 30)";
            let tell = format!("{head} if {is_300} {{ {} }}", Probes::TELL);
            text.replace(head, &tell) + &probes.items()
        });
        let replay = "replay pack/reference/latch/monitor.rs -e latch --pack pack";
        for line in [
            "list --pack pack",
            "init course --pack pack",
            "dev check pack --no-real-threads",
            &format!("{CHECK} --threads 3"),
            &format!("{replay} 0"),
        ] {
            expect(&run(folder.path(), &words(line)), 0);
        }
        // The judge tells of the first, and the process that finds set-ups of the second.
        let telling = [
            format!("{CHECK} --seed 100"),
            format!("{replay} --setup random-300 0"),
        ];
        for line in &telling {
            let told = expect(&run(folder.path(), &words(line)), 2);
            assert_eq!(probes.allowed(&told), BTreeSet::new());
        }
        assert_eq!(probes.effects(), [false; 3]);

        let told = expect(&without_landlock(&folder, &words(&telling[0])), 2);
        // An earlier process has removed the file by then.
        let removal = BTreeSet::from(["remove"]);
        assert_eq!(
            &probes.allowed(&told) | &removal,
            probes.names(),
            "a probe is broken"
        );
        assert_eq!(probes.effects(), [true; 3]);
    });
}

#[test]
fn a_packs_problem_is_compiled_without_access_to_other_files() {
    require_confinement();
    let canary = Canary::new();
    // The file is compiled twice: for its rules and, confined from Landlock's second version on, for its driver.
    let strict = Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
    let has_second = strict.handle_access(AccessFs::Refer).is_ok();
    let parts = ["rules_only"]
        .into_iter()
        .chain(has_second.then_some("drivers_only"));
    for part in parts {
        let file = &canary.file;
        let probe = format!("#[cfg({part})] compile_error!(include_str!({file:?}));");
        let (folder, list) = (pack(|text| text + &probe), words("list --pack pack"));
        let confined = expect(&run(folder.path(), &list), 2);
        assert!(
            confined.contains("problem.rs") && !confined.contains(SECRET),
            "{confined}"
        );
        let control = expect(&without_landlock(&folder, &list), 2);
        assert!(control.contains(SECRET), "the probe is broken: {control}");
    }
}

#[test]
fn a_pack_works_where_nothing_can_be_confined() {
    let said = expect(&without_landlock(&pack(|text| text), &words(CHECK)), 0);
    assert!(said.contains("100/100"), "{said}");
}
