//! Finds the accesses that lie on a loop of a thread's entry code.
//!
//! A loop is a matter of behaviour, not of spelling: a place is on one if some results of its reads
//! bring the thread to a place from which it behaves in just the same way. A read may return any
//! value that its variable ever holds.

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;

use super::graph::{Graph, reach};
use super::machine::{Access, Machine, Phase, Thread};

/// None if some results send the thread into a loop with no shared access.
pub fn loops(machine: &Machine, graph: &Graph, me: usize) -> Option<Vec<Thread>> {
    let values = |cells: std::ops::Range<usize>| -> BTreeSet<usize> {
        let states = graph.states.iter();
        states
            .flat_map(|it| &it.cells[cells.clone()])
            .copied()
            .collect()
    };
    let domains: Vec<_> = (0..machine.threads + 2)
        .map(|cell| match cell < machine.threads {
            true => values(0..machine.threads),
            false => values(cell..cell + 1),
        })
        .collect();

    let mut places = vec![machine.resume(Thread::default(), me, 0)?];
    let mut next: Vec<Vec<usize>> = Vec::new();
    while let Some(&place) = places.get(next.len()) {
        let results = match machine.access(&place, me) {
            Some(Access::Read(cell, _)) => domains[cell].clone(),
            Some(Access::Store(..)) => BTreeSet::from([0]),
            None => BTreeSet::new(),
        };
        let mut targets = Vec::new();
        for result in results {
            let target = machine.resume(place, me, result)?;
            if !places.contains(&target) {
                places.push(target);
            }
            targets.extend(places.iter().position(|it| *it == target));
        }
        next.push(targets);
    }

    let mut kinds = number(places.iter().map(|place| machine.access(place, me)));
    for _ in 0..places.len() {
        let futures = |place: usize| next[place].iter().map(|&it| kinds[it]).collect::<Vec<_>>();
        kinds = number((0..places.len()).map(|place| (kinds[place], futures(place))));
    }
    let comes_back = |&place: &usize| {
        let later = reach(&next, next[place].iter().copied());
        places[place].phase == Phase::Entry
            && (0..places.len()).any(|it| later[it] && kinds[it] == kinds[place])
    };
    Some(
        (0..places.len())
            .filter(comes_back)
            .map(|it| places[it])
            .collect(),
    )
}

/// Gives equal keys equal numbers.
fn number<K: Eq + Hash>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    let mut number = |key| {
        let fresh = numbers.len();
        *numbers.entry(key).or_insert(fresh)
    };
    keys.map(&mut number).collect()
}
