//! The reductions for many threads, held to the whole search on generated programs that block and count.

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::locks::cell;
use super::{examine_with, found, question, undecided};
use crate::engine::Claim::*;
use crate::engine::{Claim, CrowdReductions, Question, Reductions};
use crate::model::{CellType, Evidence, NamedSetup, Op, Value};
use crate::program::table::{Go, Locals, Row, Table};

const LOCK: Value = 0;
const GATE: Value = 1;
const WEAK_GATE: Value = 2;
const COUNT: Value = 3;
const MONITOR: Value = 4;
const CHANGED: Value = 5;

const fn plain(op: fn(Locals) -> Op) -> Row {
    Row(op, |_, _| Go::On)
}

fn keep(it: &mut Locals, value: Value) -> Go {
    it.n = value;
    Go::On
}

/// Skips the next row unless the local passes a test.
fn only_if(holds: bool) -> Go {
    if holds { Go::On } else { Go::By(2) }
}

const P: Row = plain(|_| Op::Wait(cell(LOCK)));
const V: Row = plain(|_| Op::Signal(cell(LOCK)));
const GET: Row = Row(|_| Op::Get(cell(COUNT)), keep);
const WAIT: Row = plain(|_| Op::Wait(cell(GATE)));
const SIGNAL: Row = plain(|_| Op::Signal(cell(GATE)));
const WEAK_WAIT: Row = plain(|_| Op::Wait(cell(WEAK_GATE)));
const WEAK_SIGNAL: Row = plain(|_| Op::Signal(cell(WEAK_GATE)));
const ENTER: Row = Row(|_| Op::Lock(cell(MONITOR)), keep);
const NOTIFY_ONE: Row = plain(|_| Op::Notify {
    cell: cell(CHANGED),
    all: false,
});
const NOTIFY_ALL: Row = plain(|_| Op::Notify {
    cell: cell(CHANGED),
    all: true,
});

fn set(contents: Value) -> Op {
    Op::Set {
        cell: cell(COUNT),
        contents: contents % 8,
    }
}

fn leave(contents: Value) -> Op {
    Op::Unlock {
        cell: cell(MONITOR),
        contents: contents % 8,
    }
}

/// Ways to write a semaphore that starts at 0: its `wait`, and its `signal`.
fn semaphores() -> [[Vec<Row>; 2]; 4] {
    let look = Row(
        |_| Op::Lock(cell(MONITOR)),
        |it, free| {
            it.n = free;
            only_if(free == 0)
        },
    );
    let sleep = Row(
        |it| Op::CondWait {
            cell: cell(CHANGED),
            mutex: cell(MONITOR),
            contents: it.n,
        },
        |_, _| Go::To(0),
    );
    let take = plain(|it| leave(it.n.wrapping_add(7)));
    let give = plain(|it| leave(it.n.wrapping_add(1)));
    // The count is modulo 8, and negative from 4.
    let down = plain(|it| set(it.n.wrapping_add(7)));
    let up = Row(|it| set(it.n.wrapping_add(1)), |it, _| only_if(it.n >= 4));
    let open_if_none = Row(
        |_| Op::Signal(cell(LOCK)),
        |it, _| only_if(it.n == 0 || it.n >= 4),
    );
    [
        [vec![look, sleep, take], vec![ENTER, NOTIFY_ONE, give]],
        [vec![look, sleep, take], vec![ENTER, give, NOTIFY_ALL]],
        [
            vec![P, GET, down, open_if_none, WAIT],
            vec![P, GET, up, SIGNAL, V],
        ],
        [
            vec![P, GET, down, open_if_none, WEAK_WAIT],
            vec![P, GET, up, WEAK_SIGNAL, V],
        ],
    ]
}

/// One of those, with up to two slips.
fn program(random: &mut ChaCha8Rng) -> Table {
    let mut calls = semaphores().choose(random).unwrap().clone();
    let others = [
        P,
        V,
        GET,
        WAIT,
        SIGNAL,
        WEAK_WAIT,
        WEAK_SIGNAL,
        NOTIFY_ONE,
        NOTIFY_ALL,
    ];
    for _ in 0..random.random_range(0..=2) {
        let rows = &mut calls[random.random_range(0..2)];
        let (at, other) = (
            random.random_range(0..rows.len()),
            *others.choose(random).unwrap(),
        );
        match random.random_range(0..4) {
            0 => drop(rows.remove(at)),
            1 => rows.insert(at, other),
            2 => rows[at] = other,
            _ => rows.swap(at, at.saturating_sub(1)),
        }
    }
    let semaphore = |strong| CellType::Semaphore {
        strong,
        binary: false,
    };
    let cells = [
        ("lock", semaphore(true), 1),
        ("gate", semaphore(true), 0),
        ("weak_gate", semaphore(false), 0),
        ("count", CellType::Shared, 0),
        ("monitor", CellType::StdMutex, 0),
        ("changed", CellType::Condvar, 0),
    ];
    let [entry, exit] = calls;
    Table {
        cells: cells
            .map(|(name, ty, first)| (name.into(), ty, first))
            .into(),
        entry,
        exit,
        landmarks: Vec::new(),
    }
}

const SETUPS: [&[&str]; 4] = [
    &["wait", "wait", "signal", "signal"],
    &["wait", "wait", "wait", "signal, signal, signal"],
    &[
        "signal, wait",
        "signal, wait",
        "patient, wait",
        "rest, signal",
    ],
    &[
        "signal",
        "rest, wait, inside, signal, repeat",
        "wait, inside, signal",
        "wait, inside, signal",
    ],
];

fn about(threads: &[&str], fair_monitors: bool, crowds: CrowdReductions) -> Question {
    let mut question = question(threads.len());
    question.setting.instance.problem = "semaphore".into();
    question.setting.instance.fair_monitors = fair_monitors;
    question.setting.setup = Some(NamedSetup {
        name: "generated".into(),
        size: 0,
        threads: threads.iter().map(ToString::to_string).collect(),
    });
    let claims = vec![
        Overlap,
        WrongResult,
        NoProgress,
        Starvation,
        BusyWaiting,
        NeedlessWait,
    ];
    Question {
        claims,
        crowds,
        ..question
    }
}

/// With a crash, no other fault is looked for.
fn verdicts(table: &Table, question: &Question) -> (Vec<Claim>, Vec<Claim>, usize) {
    let result = examine_with(table.clone(), question, Reductions::default());
    assert!(result.has_crashed() || result.coverage.evidence != Evidence::Sampled);
    (found(&result), undecided(&result), result.coverage.states)
}

#[test]
fn no_reduction_for_crowds_changes_a_verdict_on_generated_programs() {
    let none = CrowdReductions::NONE;
    let choices = [
        CrowdReductions::default(),
        CrowdReductions {
            blocks: true,
            ..none
        },
        CrowdReductions {
            order: true,
            ..none
        },
        CrowdReductions {
            symmetry: true,
            ..none
        },
    ];
    let (mut seen, mut shrunk) = (Vec::new(), [0; 4]);
    for seed in 0..200 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (table, threads, is_fair) = (
            program(random),
            SETUPS.choose(random).unwrap(),
            random.random(),
        );
        let (faults, doubts, states) = verdicts(&table, &about(threads, is_fair, none));
        for (crowds, shrunk) in choices.into_iter().zip(&mut shrunk) {
            let reduced = verdicts(&table, &about(threads, is_fair, crowds));
            assert_eq!(
                (&reduced.0, &reduced.1),
                (&faults, &doubts),
                "seed {seed}, {crowds:?}"
            );
            *shrunk += usize::from(reduced.2 < states);
        }
        seen.push(faults);
    }
    assert!(shrunk.iter().all(|&it| it >= 20), "{shrunk:?}");
    assert!(seen.iter().filter(|it| it.is_empty()).count() >= 20);
    for claim in [Crash, Overlap, NoProgress, Starvation, NeedlessWait] {
        assert!(seen.iter().any(|it| it.contains(&claim)), "{claim:?}");
    }
}

#[test]
fn twelve_threads_take_fewer_states_than_six_did() {
    let table = Table {
        entry: semaphores()[0][0].clone(),
        exit: semaphores()[0][1].clone(),
        ..program(&mut ChaCha8Rng::seed_from_u64(0))
    };
    let states = |pairs, crowds| {
        let (faults, doubts, states) = verdicts(
            &table,
            &about(&["wait", "signal"].repeat(pairs), false, crowds),
        );
        assert_eq!((faults, doubts), (vec![], vec![]));
        states
    };
    assert!(states(6, CrowdReductions::default()) < states(3, CrowdReductions::NONE));
}

/// The first to come spins until the second has, which only a loop of the graph can show.
#[test]
fn a_loop_in_a_crowd_is_searched_without_the_reductions_that_lose_loops() {
    let spin = Row(|_| Op::Lock(cell(MONITOR)), keep);
    let again = Row(
        |it| leave(it.n),
        |it, _| if it.n == 0 { Go::To(0) } else { Go::On },
    );
    let table = Table {
        entry: vec![spin, again],
        exit: vec![SIGNAL],
        ..program(&mut ChaCha8Rng::seed_from_u64(0))
    };
    let (faults, ..) = verdicts(&table, &about(SETUPS[0], false, CrowdReductions::default()));
    assert_eq!(faults, [NoProgress, Starvation, BusyWaiting, NeedlessWait]);
}
