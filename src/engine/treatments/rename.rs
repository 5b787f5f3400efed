//! Moves the numbers of a group of counters, and tells whether the code notices.
//!
//! This is the one test behind every guess about a counter: two automata are walked side by side, the
//! second with every result renamed, and each must then ask for what the other does, renamed.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::axis::Axis;
use crate::model::{
    Automata, CellId, Contents, Counter, FailureKind, Local, LocalId, Op, Reply, Value,
};

/// The values under mutexes that some automata describe, by their shape and numbers.
pub struct Directory(HashMap<(u64, Vec<Value>), Value>);

impl Directory {
    pub fn of(automata: &Automata) -> Self {
        let key = |it: &Contents| (it.shape, it.numbers.iter().map(|pair| pair.1).collect());
        Self(automata.catalog.contents.iter().map(key).zip(0..).collect())
    }
}

/// Counters that move together.
pub struct Group {
    pub counters: Vec<Counter>,
    pub axis: Axis,
    /// How far each rises in the same time, unless they all rise alike. A position is one of the first.
    paces: BTreeMap<Counter, i64>,
    /// For each cell that holds some of them, which.
    by_cell: HashMap<CellId, Vec<Counter>>,
}

impl Group {
    pub fn new(counters: Vec<Counter>, axis: Axis, automata: &Automata) -> Self {
        let mut by_cell = HashMap::<_, Vec<_>>::new();
        for counter in &counters {
            for (cell, _) in counter.pool.cells(&automata.catalog.cells) {
                by_cell.entry(cell).or_default().push(counter.clone());
            }
        }
        Self {
            counters,
            axis,
            paces: BTreeMap::new(),
            by_cell,
        }
    }

    /// The first counter leads.
    pub fn with_paces(paces: Vec<(Counter, i64)>, axis: Axis, automata: &Automata) -> Self {
        let counters = paces.iter().map(|it| it.0.clone()).collect();
        Self {
            paces: paces.into_iter().collect(),
            ..Self::new(counters, axis, automata)
        }
    }

    /// How far a counter rises, and how far the lead does meanwhile.
    pub fn ratio(&self, counter: &Counter) -> (i64, i64) {
        let pace = |it| self.paces.get(it).copied().unwrap_or(1);
        (pace(counter), pace(&self.counters[0]))
    }

    /// The highest position of its counters in a value of one of its cells.
    pub fn height(&self, automata: &Automata, cell: CellId, value: Value) -> Option<i64> {
        let is_mutex = automata.catalog.cells[cell.index()].ty.is_mutex();
        let highest = |counter: &Counter| {
            let (own, lead) = self.ratio(counter);
            let position = |number| Some(self.axis.position(counter.measure, number)? * lead / own);
            if !is_mutex {
                return position(counter.measure.get(value));
            }
            let numbers = automata.catalog.contents[value as usize].numbers.iter();
            let own = numbers.filter(|(path, _)| *path == counter.path);
            own.filter_map(|&(_, number)| position(number)).max()
        };
        self.by_cell[&cell].iter().filter_map(highest).max()
    }

    pub fn cells(&self) -> impl Iterator<Item = CellId> {
        self.by_cell.keys().copied()
    }
}

/// Numbers after the gap move, those before it stay, and those in it have no counterpart.
#[derive(Clone)]
pub struct Rename {
    pub group: Rc<Group>,
    pub gap: Range<i64>,
    pub by: i128,
}

/// Why a value has no new name.
#[derive(PartialEq)]
pub enum Nameless {
    InGap,
    /// The other automata have never met it.
    Absent,
}

impl Rename {
    fn number(&self, counter: &Counter, number: Value) -> Result<Value, Nameless> {
        let (axis, (own, lead)) = (self.group.axis, self.group.ratio(counter));
        let gap = self.gap.start * own / lead..self.gap.end * own / lead;
        match axis.position(counter.measure, number) {
            Some(position) if gap.contains(&position) => Err(Nameless::InGap),
            Some(position) if position >= gap.end => {
                let by = self.by * i128::from(own) / i128::from(lead);
                Ok(axis.advance(counter.measure, number, by))
            }
            _ => Ok(number),
        }
    }

    /// For an atomic or a semaphore.
    pub fn word(&self, cell: CellId, word: Value) -> Result<Value, Nameless> {
        let mut counters = self.group.by_cell.get(&cell).into_iter().flatten();
        counters.try_fold(word, |word, counter| {
            let number = self.number(counter, counter.measure.get(word))?;
            Ok(counter.measure.set(word, number))
        })
    }

    /// The numbers of a value under a mutex.
    pub fn numbers(&self, cell: CellId, contents: &Contents) -> Result<Vec<Value>, Nameless> {
        let counters = self.group.by_cell.get(&cell).into_iter().flatten();
        let rename = |(path, number): &(String, Value)| {
            let counter = counters.clone().find(|counter| counter.path == *path);
            counter.map_or(Ok(*number), |counter| self.number(counter, *number))
        };
        contents.numbers.iter().map(rename).collect()
    }

    /// A value of any cell, as `from` names it, under its name in the automata of the directory.
    pub fn value(
        &self,
        from: &Automata,
        to: &Directory,
        cell: CellId,
        value: Value,
    ) -> Result<Value, Nameless> {
        if !self.group.by_cell.contains_key(&cell) {
            return Ok(value);
        } else if !from.catalog.cells[cell.index()].ty.is_mutex() {
            return self.word(cell, value);
        }
        let contents = &from.catalog.contents[value as usize];
        let key = (contents.shape, self.numbers(cell, contents)?);
        to.0.get(&key).copied().ok_or(Nameless::Absent)
    }
}

/// Two automata, the second of which should do what the first does, but for new names.
pub struct Comparison<'a> {
    pub first: &'a Automata,
    pub second: &'a Automata,
    /// None if the names stay.
    pub rename: Option<(&'a Rename, &'a Directory)>,
    /// Whether the second may panic where the first does not, as a counter does that overflows.
    pub may_overflow: bool,
}

/// What the states of the first of two automata are in the second.
pub struct Counterparts {
    /// For each state that has one.
    pub of: Vec<Option<LocalId>>,
    /// The states that have several. They were merged because only higher values would tell them apart.
    pub ambiguous: HashSet<LocalId>,
}

impl Comparison<'_> {
    /// None if the two behave differently.
    pub fn counterparts(&self) -> Option<Counterparts> {
        let starts = |automata: &Automata| automata.starts.concat();
        let mut pairs: Vec<_> = starts(self.first)
            .into_iter()
            .zip(starts(self.second))
            .collect();
        let mut seen: HashSet<_> = pairs.iter().copied().collect();
        let mut counterparts = vec![None; self.first.states.len()];
        let mut ambiguous = HashSet::new();
        while let Some((a, b)) = pairs.pop() {
            let (first, second) = (self.first.state(a), self.second.state(b));
            let expected = match self.local(first.local, second.local) {
                Err(Nameless::InGap) => continue,
                expected => expected.ok(),
            };
            match second.local {
                local if Some(local) == expected => {}
                // A delay that grows with a counter is not a step.
                Local::Stop(FailureKind::Hang) => continue,
                Local::Stop(FailureKind::Panic) if self.may_overflow => continue,
                _ => return None,
            }
            let known = &mut counterparts[a.index()];
            if known.is_some_and(|known| known != a && b != a) {
                ambiguous.insert(a);
            }
            *known = known.filter(|&known| known != a).or(Some(b));
            let (Some(op), Some(other)) = (first.local.op(), second.local.op()) else {
                continue;
            };
            for &(reply, next) in &first.edges {
                let Ok(renamed) = self.reply(op, reply) else {
                    continue;
                };
                match self.updates_alike((op, reply), (other, renamed)) {
                    Ok(true) => {}
                    Ok(false) => return None,
                    Err(_) => continue,
                }
                let pair = second.after(renamed).map(|other| (next, other));
                pairs.extend(pair.filter(|&pair| seen.insert(pair)));
            }
        }
        Some(Counterparts {
            of: counterparts,
            ambiguous,
        })
    }

    fn value(&self, cell: CellId, value: Value) -> Result<Value, Nameless> {
        (self.rename).map_or(Ok(value), |(rename, to)| {
            rename.value(self.first, to, cell, value)
        })
    }

    /// What the second should ask for. An operand is taken from it, and judged by its effect.
    fn local(&self, first: Local, second: Local) -> Result<Local, Nameless> {
        let Local::Op(mut op, _) = first else {
            return Ok(first);
        };
        if let Some((cell, contents)) = op.unlocks() {
            op = op.leaving(self.value(cell, contents)?);
        }
        match (&mut op, second.op()) {
            (
                Op::Store { cell, value, .. }
                | Op::FutexWait {
                    cell,
                    expected: value,
                },
                _,
            ) => *value = self.value(*cell, *value)?,
            (
                Op::Exchange {
                    cell,
                    expected,
                    new,
                    ..
                },
                _,
            ) => (*expected, *new) = (self.value(*cell, *expected)?, self.value(*cell, *new)?),
            (Op::Update { operand, .. }, Some(Op::Update { operand: other, .. })) => {
                *operand = other;
            }
            _ => {}
        }
        Ok(Local::Op(op, second.site()))
    }

    fn reply(&self, op: Op, reply: Reply) -> Result<Reply, Nameless> {
        let value = match op.reads(reply) {
            Some(cell) => self.value(cell, reply.value)?,
            None => reply.value,
        };
        Ok(Reply { value, ..reply })
    }

    /// Whether two read-modify-writes leave the same value, which shows a carry between fields.
    fn updates_alike(&self, first: (Op, Reply), second: (Op, Reply)) -> Result<bool, Nameless> {
        let written = |(op, read): (Op, Reply)| match op {
            Op::Update {
                cell,
                update,
                operand,
                ..
            } => {
                let ty = self.first.catalog.cells[cell.index()].ty;
                Some((cell, update.apply(ty, read.value, operand)))
            }
            _ => None,
        };
        match written(first).zip(written(second)) {
            Some(((cell, a), (_, b))) => Ok(self.value(cell, a)? == b),
            None => Ok(true),
        }
    }
}
