//! The memory models against published litmus tests, for allowed and forbidden outcomes alike.
//!
//! The shapes have their usual names. The outcomes are those of C++20 and of x86-TSO with the usual
//! compilation, in which only `SeqCst` stores and fences and read-modify-writes drain the buffer.

use std::collections::BTreeSet;

use dijkstra_grade::model::Order::{AcqRel, Acquire, Relaxed, Release, SeqCst};
use dijkstra_grade::model::{
    Cell, CellId, CellType, Choice, Memory, MemoryConfig, MemoryModel, Op, Order, ThreadId, Update,
};

type Program = Vec<Vec<Op>>;
/// The values read, thread by thread, and then the final values of `X` and `Y`.
type Outcome = Vec<u64>;

const X: CellId = CellId(0);
const Y: CellId = CellId(1);

fn load(cell: CellId, order: Order) -> Op {
    Op::Load { cell, order }
}

fn store(cell: CellId, value: u64, order: Order) -> Op {
    Op::Store { cell, value, order }
}

fn increment(cell: CellId, order: Order) -> Op {
    Op::Update {
        cell,
        update: Update::Add,
        operand: 1,
        order,
    }
}

fn outcomes(program: &Program, model: MemoryModel) -> BTreeSet<Outcome> {
    let cell = Cell {
        name: String::new(),
        ty: CellType::Bool,
        initial: 0,
        given: false,
    };
    let mut memory = Memory::new(MemoryConfig::deepest(model), program.len());
    memory.extend(&[cell.clone(), cell]);
    let mut found = BTreeSet::new();
    let mut open = vec![(memory, vec![(0, Vec::new()); program.len()])];
    while let Some((memory, threads)) = open.pop() {
        let waiting = open.len();
        for thread in ThreadId::all(program.len()) {
            if memory.buffer(thread).next().is_some() {
                let mut flushed = memory.clone();
                flushed.flush(thread);
                open.push((flushed, threads.clone()));
            }
            let Some(&op) = program[thread.index()].get(threads[thread.index()].0) else {
                continue;
            };
            let mut ages = vec![0];
            memory.alternatives(thread, op, &mut |choice| {
                ages.extend(if let Choice::Step(age) = choice {
                    Some(age)
                } else {
                    None
                })
            });
            for age in ages {
                let (mut memory, mut threads) = (memory.clone(), threads.clone());
                let (next, reads) = &mut threads[thread.index()];
                *next += 1;
                reads.extend(perform(&mut memory, thread, op, age));
                assert!(!memory.settle(), "the depth cut off part of a litmus test");
                open.push((memory, threads));
            }
        }
        if open.len() == waiting {
            let reads = threads.into_iter().flat_map(|(_, reads)| reads);
            found.insert(reads.chain([memory.latest(X), memory.latest(Y)]).collect());
        }
    }
    found
}

fn perform(memory: &mut Memory, thread: ThreadId, op: Op, age: u8) -> Option<u64> {
    match op {
        Op::Load { cell, order } => return Some(memory.load(thread, cell, order, age)),
        Op::Update { cell, order, .. } => {
            let old = memory.claim(thread, cell, age);
            memory.update(thread, cell, old + 1, order, age);
            return Some(old);
        }
        Op::Store { cell, value, order } => memory.store(thread, cell, value, order, age),
        Op::Fence(order) => memory.fence(thread, order),
        _ => unreachable!(),
    }
    None
}

/// Checks one shape with relaxed accesses, with release and acquire, with a `SeqCst` fence between
/// every two relaxed accesses, and with `SeqCst` accesses. In `rust` and `tso`, `A` means that the
/// outcome is allowed and `-` that it is forbidden.
#[track_caller]
fn shape(program: impl Fn(Order, Order) -> Program, outcome: &[u64], rust: &str, tso: &str) {
    let fence = |thread: Vec<Op>| {
        thread
            .into_iter()
            .flat_map(|op| [Op::Fence(SeqCst), op])
            .skip(1)
            .collect()
    };
    let fenced = program(Relaxed, Relaxed).into_iter().map(fence).collect();
    let strengths = [
        program(Relaxed, Relaxed),
        program(Release, Acquire),
        fenced,
        program(SeqCst, SeqCst),
    ];
    let sequential = outcomes(&strengths[0], MemoryModel::Sc);
    assert!(!sequential.contains(outcome));
    for (model, expected) in [(MemoryModel::Rust, rust), (MemoryModel::Tso, tso)] {
        let all = strengths.each_ref().map(|program| outcomes(program, model));
        let allowed: String = all
            .iter()
            .map(|found| if found.contains(outcome) { 'A' } else { '-' })
            .collect();
        assert_eq!(allowed, expected, "under {model:?}");
        assert!(all.iter().all(|found| found.is_superset(&sequential)));
        assert_eq!([&all[2], &all[3]], [&sequential; 2], "under {model:?}");
    }
}

fn allows(program: Program, outcome: &[u64]) -> bool {
    outcomes(&program, MemoryModel::Rust).contains(outcome)
}

#[test]
fn store_buffering_needs_seq_cst() {
    let program = |w, r| {
        vec![
            vec![store(X, 1, w), load(Y, r)],
            vec![store(Y, 1, w), load(X, r)],
        ]
    };
    shape(program, &[0, 0, 1, 1], "AA--", "AA--");
}

#[test]
fn message_passing_needs_release_and_acquire() {
    let program = |w, r| {
        vec![
            vec![store(X, 1, w), store(Y, 1, w)],
            vec![load(Y, r), load(X, r)],
        ]
    };
    shape(program, &[1, 0, 1, 1], "A---", "----");
}

#[test]
fn independent_reads_of_independent_writes_agree_only_with_seq_cst() {
    let readers = |r| [vec![load(X, r), load(Y, r)], vec![load(Y, r), load(X, r)]];
    let program = |w, r| [[vec![store(X, 1, w)], vec![store(Y, 1, w)]], readers(r)].concat();
    shape(program, &[1, 0, 1, 0, 1, 1], "AA--", "----");
}

#[test]
fn write_to_read_causality_needs_release_and_acquire() {
    let program = |w, r| {
        vec![
            vec![store(X, 1, w)],
            vec![load(X, r), store(Y, 1, w)],
            vec![load(Y, r), load(X, r)],
        ]
    };
    shape(program, &[1, 1, 0, 1, 1], "A---", "----");
}

#[test]
fn read_to_write_causality_needs_seq_cst() {
    let program = |w, r| {
        vec![
            vec![store(X, 1, w)],
            vec![load(X, r), load(Y, r)],
            vec![store(Y, 1, w), load(X, r)],
        ]
    };
    shape(program, &[1, 0, 0, 1, 1], "AA--", "AA--");
}

#[test]
fn two_plus_two_writes_need_seq_cst() {
    let program = |w, _| {
        vec![
            vec![store(X, 1, w), store(Y, 2, w)],
            vec![store(Y, 1, w), store(X, 2, w)],
        ]
    };
    shape(program, &[1, 1], "AA--", "----");
}

#[test]
fn the_shapes_r_and_s_have_their_published_outcomes() {
    let r_shape = |w, r| {
        vec![
            vec![store(X, 1, w), store(Y, 1, w)],
            vec![store(Y, 2, w), load(X, r)],
        ]
    };
    shape(r_shape, &[0, 1, 2], "AA--", "AA--");
    let s_shape = |w, r| {
        vec![
            vec![store(X, 2, w), store(Y, 1, w)],
            vec![load(Y, r), store(X, 1, w)],
        ]
    };
    shape(s_shape, &[1, 2, 1], "A---", "----");
}

#[test]
fn coherence_holds_at_every_strength() {
    let never = |program: &dyn Fn(Order, Order) -> Program, outcome| {
        shape(program, outcome, "----", "----")
    };
    never(
        &|w, r| vec![vec![store(X, 1, w)], vec![load(X, r), load(X, r)]],
        &[1, 0, 1, 0],
    );
    never(&|w, _| vec![vec![store(X, 1, w), store(X, 2, w)]], &[1, 0]);
    never(
        &|w, r| vec![vec![store(X, 1, w)], vec![load(X, r), store(X, 2, w)]],
        &[1, 1, 0],
    );
    never(
        &|w, r| vec![vec![store(X, 1, w), load(X, r)], vec![store(X, 2, w)]],
        &[2, 1, 0],
    );
    never(
        &|w, r| vec![vec![increment(X, w)], vec![increment(X, r)]],
        &[0, 0, 1, 0],
    );
    never(
        &|w, r| vec![vec![store(X, 5, w)], vec![increment(X, r)]],
        &[0, 1, 0],
    );
}

#[test]
fn a_read_modify_write_continues_a_release_sequence() {
    let program = |w, r| {
        vec![
            vec![store(X, 1, w), store(Y, 1, w)],
            vec![increment(Y, Relaxed)],
            vec![load(Y, r), load(X, r)],
        ]
    };
    shape(program, &[1, 2, 0, 1, 2], "A---", "----");
}

#[test]
fn a_relaxed_store_ends_a_release_sequence_as_in_cpp20() {
    let writer = vec![
        store(X, 1, Relaxed),
        store(Y, 1, Release),
        store(Y, 2, Relaxed),
    ];
    assert!(allows(
        vec![writer, vec![load(Y, Acquire), load(X, Relaxed)]],
        &[2, 0, 1, 2]
    ));
}

#[test]
fn message_passing_by_fences_needs_both() {
    let stale = |release, acquire| {
        let writer = vec![
            store(X, 1, Relaxed),
            Op::Fence(release),
            store(Y, 1, Relaxed),
        ];
        allows(
            vec![
                writer,
                vec![load(Y, Relaxed), Op::Fence(acquire), load(X, Relaxed)],
            ],
            &[1, 0, 1, 1],
        )
    };
    assert_eq!(
        [
            stale(Release, Acquire),
            stale(Acquire, Acquire),
            stale(Release, Release)
        ],
        [false, true, true]
    );
}

#[test]
fn store_buffering_survives_anything_less_than_seq_cst_on_both_sides() {
    let both_zero = |first: &[Op]| {
        allows(
            vec![first.into(), vec![store(Y, 1, SeqCst), load(X, SeqCst)]],
            &[0, 0, 1, 1],
        )
    };
    assert!(both_zero(&[store(X, 1, Release), load(Y, SeqCst)]));
    assert!(both_zero(&[store(X, 1, SeqCst), load(Y, Acquire)]));
    assert!(both_zero(&[
        store(X, 1, Relaxed),
        Op::Fence(AcqRel),
        load(Y, Relaxed)
    ]));
    assert!(!both_zero(&[
        store(X, 1, Relaxed),
        Op::Fence(SeqCst),
        load(Y, Relaxed)
    ]));
}

/// C++20 allows this with relaxed accesses. `docs/memory-models.md` lists it as left out.
#[test]
fn load_buffering_is_left_out() {
    let program = |w, r| {
        vec![
            vec![load(X, r), store(Y, 1, w)],
            vec![load(Y, r), store(X, 1, w)],
        ]
    };
    shape(program, &[1, 1, 1, 1], "----", "----");
}
