//! What the search may assume of every problem, at every setup that the problem accepts.

use dijkstra_grade::guest::problem::{MAX_STAGES, Place, Problem, Scene, Setup};
use dijkstra_grade::guest::problems::ALL;
use dijkstra_grade::model::MAX_THREADS;

fn assert_well_formed(rules: &dyn Problem, at: &str) {
    let roles = rules.roles();
    assert!((1..=MAX_THREADS).contains(&roles.len()), "{at}");
    for role in &roles {
        let fewest = if role.repeats { 2 } else { 1 };
        assert!((fewest..=MAX_STAGES).contains(&role.stages.len()), "{at}");
    }
    for (a, b) in (0..roles.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        assert_eq!(rules.conflict(a, b), rules.conflict(b, a), "{at}");
    }

    let priorities: Vec<u8> = roles.iter().map(|role| role.priority).collect();
    let start = Scene {
        roles: &roles,
        places: &vec![Place::default(); roles.len()],
        ledger: &rules.ledger(),
        priorities: &priorities,
    };
    assert_eq!(rules.overcrowded(start), None, "{at}");
    assert_eq!(rules.wrong_result(start), None, "{at}");
    let goals = rules.goals().len();
    assert!(goals <= 64, "{at}");
    assert!((0..goals).all(|goal| !rules.reaches(goal, start)), "{at}");
}

#[test]
fn every_small_setup_is_refused_with_a_reason_or_starts_with_nothing_wrong_and_nothing_achieved() {
    assert_well_formed_up_to(5);
}

#[test]
#[ignore = "slow: .ci/run runs it"]
fn so_is_every_setup_up_to_the_most_threads() {
    assert_well_formed_up_to(MAX_THREADS);
}

fn assert_well_formed_up_to(most_threads: usize) {
    for definition in ALL {
        let mut accepted = 0;
        for threads in 1..=most_threads {
            for size in [0, 1, 2, 3, 8, 9, 15, 16, 1_000] {
                let setup = Setup { threads, size };
                let at = format!("{} at {setup:?}", definition.id);
                match (definition.rules)(setup) {
                    Ok(rules) => {
                        assert_well_formed(&*rules, &at);
                        accepted += 1;
                    }
                    Err(why) => assert!(!why.is_empty(), "{at}"),
                }
            }
        }
        assert!(accepted > 0, "{} accepts no setup", definition.id);
    }
}
