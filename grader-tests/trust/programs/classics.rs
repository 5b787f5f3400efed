//! Textbook locks, right and wrong, for the generator to perturb.

use super::Operation::{Add, CompareExchange, Load, Sub, Swap};
use super::Place::{Flag, Lock, Turn};
use super::Relation::{AtLeast, Equal, Unequal};
use super::Statement::{If, Set, Store, While};
use super::Term::{Access, Pure};
use super::Value::{After, Constant, Local, Peer};
use super::{Condition, Place, Program, Statement, Term, Value};

const ZERO: Value = Constant(0);
const ONE: Value = Constant(1);
const ME: Value = Peer(0);
const NEXT: Value = Peer(1);
const RAISE: Statement = Store(Flag(ME), ONE);
const LOWER: Statement = Store(Flag(ME), ZERO);
const RELEASE: Statement = Store(Lock, ZERO);
const TEST_AND_SET: Term = Access(Lock, Swap(ONE));

pub const ALL: [fn(usize) -> Program; 11] = [
    filter,
    peterson,
    dekker,
    test_and_set,
    bounded_test_and_set,
    ticket,
    alternation,
    flags,
    polite_flags,
    waits_for_idle_thread,
    waits_in_exit,
];

fn load(place: Place) -> Term {
    Access(place, Load)
}

fn is(term: Term, value: Value) -> Condition {
    Condition::Compare(term, Equal, value)
}

fn is_not(term: Term, value: Value) -> Condition {
    Condition::Compare(term, Unequal, value)
}

fn and(left: Condition, right: Condition) -> Condition {
    Condition::And(left.into(), right.into())
}

fn or(left: Condition, right: Condition) -> Condition {
    Condition::Or(left.into(), right.into())
}

fn spin(condition: Condition) -> Statement {
    While(condition, Vec::new())
}

/// Some other thread's flag is at this level or above.
fn rival(threads: usize, level: usize) -> Condition {
    let at_level =
        |distance| Condition::Compare(load(Flag(Peer(distance))), AtLeast, Constant(level));
    (2..threads).map(at_level).fold(at_level(1), or)
}

fn program(threads: usize, entry: &[Statement], exit: &[Statement]) -> Program {
    Program {
        threads,
        entry: entry.into(),
        exit: exit.into(),
    }
}

pub fn filter(threads: usize) -> Program {
    let levels = (1..threads).zip([Turn, Lock]).flat_map(|(level, victim)| {
        [
            Store(Flag(ME), Constant(level)),
            Store(victim, ME),
            spin(and(rival(threads, level), is(load(victim), ME))),
        ]
    });
    program(threads, &levels.collect::<Vec<_>>(), &[LOWER])
}

pub fn peterson(threads: usize) -> Program {
    let wait = spin(and(rival(threads, 1), is_not(load(Turn), ME)));
    program(threads, &[RAISE, Store(Turn, NEXT), wait], &[LOWER])
}

pub fn dekker(threads: usize) -> Program {
    let not_my_turn = is_not(load(Turn), ME);
    let retreat = vec![LOWER, spin(not_my_turn.clone()), RAISE];
    let contend = While(rival(threads, 1), vec![If(not_my_turn, retreat, vec![])]);
    program(threads, &[RAISE, contend], &[Store(Turn, NEXT), LOWER])
}

pub fn test_and_set(threads: usize) -> Program {
    program(threads, &[spin(is(TEST_AND_SET, ONE))], &[RELEASE])
}

pub fn bounded_test_and_set(threads: usize) -> Program {
    let wait = spin(and(is(load(Flag(ME)), ONE), is(TEST_AND_SET, ONE)));
    let idle = and(is_not(Pure(Local(0)), ME), is(load(Flag(Local(0))), ZERO));
    let hand_over = Store(Flag(Local(0)), ZERO);
    let exit = [
        Set(0, Pure(NEXT)),
        While(idle, vec![Set(0, Pure(After(0)))]),
        If(is(Pure(Local(0)), ME), vec![RELEASE], vec![hand_over]),
    ];
    program(threads, &[RAISE, wait, LOWER], &exit)
}

/// Tickets count modulo the number of threads.
pub fn ticket(threads: usize) -> Program {
    let draw = Access(Lock, CompareExchange(Local(0), After(0)));
    let entry = [
        Set(0, load(Lock)),
        While(is_not(draw, Local(0)), vec![Set(0, load(Lock))]),
        spin(is_not(load(Turn), Local(0))),
    ];
    program(
        threads,
        &entry,
        &[Set(0, load(Turn)), Store(Turn, After(0))],
    )
}

pub fn alternation(threads: usize) -> Program {
    let wait = spin(is_not(load(Turn), ME));
    program(threads, &[wait], &[Store(Turn, NEXT)])
}

pub fn flags(threads: usize) -> Program {
    program(threads, &[RAISE, spin(rival(threads, 1))], &[LOWER])
}

pub fn polite_flags(threads: usize) -> Program {
    let give_way = While(rival(threads, 1), vec![LOWER, RAISE]);
    program(threads, &[RAISE, give_way], &[LOWER])
}

/// Two contenders defer to a turn that may belong to a resting thread.
pub fn waits_for_idle_thread(threads: usize) -> Program {
    let defer = and(is_not(load(Flag(ZERO)), ONE), is_not(load(Turn), ME));
    let entry = [
        Set(0, Access(Flag(ZERO), Add(ONE))),
        spin(or(defer, is(TEST_AND_SET, ONE))),
    ];
    let leave = Set(0, Access(Flag(ZERO), Sub(ONE)));
    program(threads, &entry, &[Store(Turn, NEXT), leave, RELEASE])
}

/// A thread that leaves waits until no other thread is trying.
pub fn waits_in_exit(threads: usize) -> Program {
    let entry = [RAISE, spin(is(TEST_AND_SET, ONE)), LOWER];
    program(threads, &entry, &[RELEASE, spin(rival(threads, 1))])
}
