//! Which values may be written. A counter that grows without end stops at a cap on its distinct values.
//!
//! A counter is an atomic (the cells of an array count together), a semaphore's count, or one field of
//! the value under a mutex. Values are admitted in the order in which the search first writes them.

use std::collections::{BTreeMap, BTreeSet};

use crate::learn::{Domains, Pool};
use crate::model::{Catalog, CellId, Value};

/// A counter that took this many values in a few short runs is taken to grow without end.
const GROWING: usize = 33;

/// A pool, and a field of its contents.
type Counter = (usize, String);

#[derive(Clone, Default)]
pub struct Limits {
    pub cap: usize,
    pub domains: Domains,
    /// Whether the domains have grown since this was last cleared.
    pub grew: bool,
    /// The counters that were refused a value since this was last cleared.
    refused: BTreeSet<Counter>,
    pool_of: Vec<usize>,
    counters: BTreeMap<Counter, BTreeSet<Value>>,
    growing: BTreeSet<Counter>,
}

impl Limits {
    pub fn new(cap: usize) -> Self {
        Self {
            cap,
            ..Self::default()
        }
    }

    pub fn begin_search(&mut self) {
        self.grew = false;
        self.refused.clear();
    }

    fn pool(&mut self, catalog: &Catalog, cell: CellId) -> usize {
        while self.pool_of.len() <= cell.index() {
            let pool = Pool::of(
                CellId(self.pool_of.len() as u32),
                &catalog.cells[self.pool_of.len()],
            );
            let pools = &mut self.domains.pools;
            self.pool_of.push(
                pools
                    .iter()
                    .position(|(other, _)| *other == pool)
                    .unwrap_or_else(|| {
                        pools.push((pool, Vec::new()));
                        pools.len() - 1
                    }),
            );
        }
        self.pool_of[cell.index()]
    }

    fn numbers(&mut self, catalog: &Catalog, cell: CellId, value: Value) -> Vec<(Counter, Value)> {
        let pool = self.pool(catalog, cell);
        if !catalog.cells[cell.index()].ty.is_mutex() {
            return vec![((pool, String::new()), value)];
        }
        let numbers = catalog.contents[value as usize].numbers.iter();
        numbers
            .map(|(field, number)| ((pool, field.clone()), *number))
            .collect()
    }

    /// Whether the search may go on after this write.
    pub fn admit(&mut self, catalog: &Catalog, cell: CellId, value: Value) -> bool {
        let pool = self.pool(catalog, cell);
        let Err(position) = self.domains.pools[pool].1.binary_search(&value) else {
            return true;
        };
        let about = &catalog.cells[cell.index()];
        if value == about.initial && !about.ty.is_mutex() {
            return true;
        }
        let numbers = self.numbers(catalog, cell, value);
        let full = |(counter, number): &&(Counter, Value)| {
            self.counters
                .get(counter)
                .is_some_and(|seen| seen.len() >= self.cap && !seen.contains(number))
        };
        if let Some((counter, number)) = numbers.iter().find(full) {
            self.refused.insert(counter.clone());
            // One that has counted up to the cap, one by one, is taken to go on like that.
            let seen = &self.counters[counter];
            if (1..=seen.len() as Value).all(|back| seen.contains(&number.wrapping_sub(back))) {
                self.growing.insert(counter.clone());
            }
            return false;
        }
        for (counter, number) in numbers {
            self.counters.entry(counter).or_default().insert(number);
        }
        self.domains.pools[pool].1.insert(position, value);
        self.grew = true;
        true
    }

    pub fn admit_priority(&mut self, priority: Value) {
        if let Err(position) = self.domains.priorities.binary_search(&priority) {
            self.domains.priorities.insert(position, priority);
            self.grew = true;
        }
    }

    /// The values that each counter took in some writes.
    fn tally(
        &mut self,
        catalog: &Catalog,
        writes: &[(CellId, Value)],
    ) -> BTreeMap<Counter, BTreeSet<Value>> {
        let mut seen: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (counter, number) in writes
            .iter()
            .flat_map(|&(cell, value)| self.numbers(catalog, cell, value))
        {
            seen.entry(counter).or_default().insert(number);
        }
        seen
    }

    /// Takes note of the counters that grew in some runs.
    pub fn note_growth(&mut self, catalog: &Catalog, writes: &[(CellId, Value)]) {
        let seen = self.tally(catalog, writes);
        self.growing.extend(
            seen.into_iter()
                .filter(|(_, values)| values.len() >= GROWING)
                .map(|(counter, _)| counter),
        );
    }

    /// Admits values that some runs wrote, which saves the search from starting again for each: those
    /// of counters that stayed below the cap, and the first of those that count up from their start.
    pub fn seed(&mut self, catalog: &Catalog, writes: &[(CellId, Value)]) {
        let seen = self.tally(catalog, writes);
        for &(cell, value) in writes {
            let about = &catalog.cells[cell.index()];
            let cap = self.cap;
            let first =
                about.initial.saturating_add(1)..=about.initial.saturating_add(cap as Value);
            let counts_up = |values: &BTreeSet<Value>| {
                about.ty.is_atomic() && values.range(first.clone()).count() == cap
            };
            let fits = |(counter, _): &(Counter, Value)| {
                seen[counter].len() <= cap || first.contains(&value) && counts_up(&seen[counter])
            };
            if self.numbers(catalog, cell, value).iter().all(fits) {
                self.admit(catalog, cell, value);
            }
        }
    }

    pub fn has_growing(&self) -> bool {
        !self.growing.is_empty()
    }

    /// Whether some counter has taken more values than this.
    pub fn exceeds(&self, cap: usize) -> bool {
        self.counters.values().any(|values| values.len() > cap)
    }

    pub fn capped(&self) -> bool {
        !self.refused.is_empty()
    }

    /// Whether a higher cap would only be reached again.
    pub fn capped_for_good(&self) -> bool {
        !self.refused.is_disjoint(&self.growing)
    }

    pub fn capped_semaphore(&self, catalog: &Catalog) -> bool {
        let semaphore = |pool: &Pool| matches!(pool, Pool::Single(cell) if !catalog.cells[cell.index()].ty.is_mutex());
        self.capped_pools().iter().any(semaphore)
    }

    pub fn capped_pools(&self) -> Vec<Pool> {
        let pools: BTreeSet<_> = self.refused.iter().map(|(pool, _)| *pool).collect();
        pools
            .into_iter()
            .map(|pool| self.domains.pools[pool].0.clone())
            .collect()
    }

    /// A phrase for each counter that reached the cap: `number ≤ 6`.
    pub fn describe(&self, catalog: &Catalog) -> Vec<String> {
        let phrase = |counter @ (pool, field): &Counter| {
            let name = match &self.domains.pools[*pool].0 {
                Pool::Family(name, _) => name,
                Pool::Single(cell) => &catalog.cells[cell.index()].name,
            };
            let values = &self.counters[counter];
            match values.last() {
                Some(&most) if most <= values.len() as Value => format!("{name}{field} ≤ {most}"),
                _ => format!("the first {} values of {name}{field}", values.len()),
            }
        };
        let mut phrases: Vec<_> = self.refused.iter().map(phrase).collect();
        phrases.sort();
        phrases
    }
}
