//! Guesses which counters rise together. A guess is only used once the code is seen not to notice it.

use std::collections::{BTreeMap, BTreeSet};

use crate::engine::treatments::Domain;
use crate::engine::treatments::axis::Axis;
use crate::engine::treatments::rename::Group;
use crate::model::{Automata, Counter, Measure, Pool, Value};

/// The most counters that are tried as companions of the one that overflows.
const MAX_COMPANIONS: usize = 5;
/// The most sets of paces that are tried.
const MAX_PACES: usize = 4;

/// The groups that a counter may lead, the simplest first.
pub fn around<'a>(
    lead: &'a Counter,
    automata: &'a Automata,
    domain: &'a Domain,
) -> impl Iterator<Item = Group> + 'a {
    let numbers = domain.numbers.get(lead).filter(|_| is_integer(lead));
    numbers.into_iter().flat_map(move |numbers| {
        let axis = Axis::of(lead, numbers, &automata.catalog);
        let in_step =
            in_step(lead, numbers, automata, domain).map(move |it| Group::new(it, axis, automata));
        let in_ratio =
            std::iter::once_with(move || in_ratio(lead, axis, automata, domain)).flatten();
        in_step.chain(in_ratio.map(move |it| Group::with_paces(it, axis, automata)))
    })
}

fn is_integer(counter: &Counter) -> bool {
    matches!(counter.measure, Measure::Integer { .. })
}

/// As `next` and `serving` do. A companion keeps up with the lead, and so takes nearly as many values.
fn in_step<'a>(
    lead: &'a Counter,
    numbers: &BTreeSet<Value>,
    automata: &Automata,
    domain: &'a Domain,
) -> impl Iterator<Item = Vec<Counter>> + use<'a> {
    let cells = &automata.catalog.cells;
    let mut companions: Vec<_> = (domain.numbers.iter())
        .filter(|(other, _)| *other != lead && is_integer(other) && !other.is_semaphore(cells))
        .filter(|(_, others)| 2 * others.len() > numbers.len())
        .collect();
    companions.sort_by_key(|(_, others)| std::cmp::Reverse(others.len()));
    companions.truncate(MAX_COMPANIONS);
    let mut subsets: Vec<u32> = (0..1 << companions.len()).collect();
    subsets.sort_by_key(|subset| subset.count_ones());
    subsets.into_iter().map(move |subset| {
        let chosen = (companions.iter().enumerate()).filter(|(bit, _)| subset >> bit & 1 == 1);
        let counters = [lead].into_iter().chain(chosen.map(|(_, it)| it.0));
        counters.cloned().collect()
    })
}

/// As the bonds, hydrogens and oxygens under one mutex do, by 3, 2 and 1 with each molecule.
///
/// The least value of each counter, among the values of the mutex in which the lead has come so far, then
/// rises by the same amount in every period of the lead.
fn in_ratio(
    lead: &Counter,
    axis: Axis,
    automata: &Automata,
    domain: &Domain,
) -> Vec<Vec<(Counter, i64)>> {
    let is_under_a_mutex =
        matches!(lead.pool, Pool::Single(_)) && !lead.is_semaphore(&automata.catalog.cells);
    let values = domain.values.get(&lead.pool).filter(|_| is_under_a_mutex);
    let beside = |it: &&Counter| it.pool == lead.pool && is_integer(it) && *it != lead;
    let others = Vec::from_iter(domain.numbers.keys().filter(beside));
    let mut least = BTreeMap::<(i64, &Counter), i64>::new();
    for contents in values
        .into_iter()
        .flatten()
        .filter_map(|&it| automata.catalog.contents.get(it as usize))
    {
        let position = |counter: &Counter| {
            let own = contents.numbers.iter().filter(|it| it.0 == counter.path);
            own.filter_map(|it| axis.position(counter.measure, it.1))
                .min()
        };
        for (&other, (at, own)) in others
            .iter()
            .filter_map(|it| Some((it, position(lead).zip(position(it))?)))
        {
            least
                .entry((at, other))
                .and_modify(|it| *it = own.min(*it))
                .or_insert(own);
        }
    }
    let top = least.keys().map(|it| it.0).max().unwrap_or(0);
    let paces = |period: i64| {
        let mut paces = vec![(lead.clone(), period)];
        for &other in &others {
            let rise = |to: i64| Some(least.get(&(to, other))? - least.get(&(to - period, other))?);
            let rises = BTreeSet::from_iter((top - period..=top).filter_map(rise));
            if let [pace @ (1..)] = Vec::from_iter(rises)[..] {
                paces.push((other.clone(), pace));
            }
        }
        paces.iter().any(|it| it.1 != period).then_some(paces)
    };
    (1..=top / 2).filter_map(paces).take(MAX_PACES).collect()
}
