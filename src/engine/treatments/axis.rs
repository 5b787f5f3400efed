//! Where a counter starts and which way it goes. A *position* is a distance along that way, so that
//! the rest of the layer need not know about signs, directions or wraps.

use std::collections::BTreeSet;

use crate::model::{Catalog, Counter, Measure, MutexValue, Value};

/// A number further from the start than this was not counted up to: it is a marker, such as `MAX / 2`.
const FARTHEST: i64 = 1 << 24;

#[derive(Clone, Copy)]
pub struct Axis {
    start: Value,
    pub is_down: bool,
}

impl Axis {
    /// `numbers` are some that the counter has taken.
    pub fn of(counter: &Counter, numbers: &BTreeSet<Value>, catalog: &Catalog) -> Self {
        let start = first_number(counter, catalog).or(numbers.first().copied());
        let start = start.unwrap_or_default();
        let sides = numbers
            .iter()
            .map(|&it| counter.measure.difference(it, start).signum());
        Self {
            start,
            is_down: sides.sum::<i64>() < 0,
        }
    }

    /// None for a marker.
    pub fn position(self, measure: Measure, number: Value) -> Option<i64> {
        let position = match self.is_down {
            true => measure.difference(self.start, number),
            false => measure.difference(number, self.start),
        };
        Some(position).filter(|position| position.unsigned_abs() <= FARTHEST as u64)
    }

    /// The number that lies `by` positions further on.
    pub fn advance(self, measure: Measure, number: Value, by: i128) -> Value {
        let by = if self.is_down { -by } else { by };
        measure.ty().truncate(number.wrapping_add(by as Value))
    }

    pub fn number_at(self, measure: Measure, position: i128) -> Value {
        self.advance(measure, self.start, position)
    }

    /// The first position after the start at which the counter has this number.
    pub fn distance_to(self, measure: Measure, number: Value) -> i128 {
        let ahead = match self.is_down {
            true => self.start.wrapping_sub(number),
            false => number.wrapping_sub(self.start),
        };
        match measure.ty().truncate(ahead) {
            0 => 1 << measure.bits(),
            ahead => ahead.into(),
        }
    }
}

/// The number that the counter has before any step, unless it is in a collection that starts empty.
pub fn first_number(counter: &Counter, catalog: &Catalog) -> Option<Value> {
    let (_, cell) = counter.pool.cells(&catalog.cells).next()?;
    if !cell.ty.is_mutex() {
        return Some(counter.measure.get(cell.initial));
    }
    let contents = &catalog.contents[MutexValue::unpack(cell.initial).contents as usize];
    let mut numbers = contents.numbers.iter();
    numbers
        .find(|(path, _)| *path == counter.path)
        .map(|found| found.1)
}
