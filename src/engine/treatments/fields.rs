//! Finds the counters that are packed into one atomic, from the bits that a survey saw change.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::Survey;
use super::domain::is_address;
use crate::model::{Measure, Pool, Value};

/// The values of an atomic from which its fields are told. Fields of a byte have not met by then.
const TELLING_VALUES: usize = 32;

/// Splits the atomics that overflow at each run of bits that change: a field begins with each.
pub fn fields(survey: &Survey, cap: usize) -> BTreeMap<Pool, Vec<Measure>> {
    let mut changes = BTreeMap::<Pool, (HashSet<Value>, u64)>::new();
    for &(cell, value) in &survey.writes {
        let about = &survey.catalog.cells[cell.index()];
        let (values, bits) = changes.entry(Pool::of(cell, about)).or_default();
        let counts = about.ty.is_atomic() && !is_address(&survey.catalog, cell, value);
        if counts && values.insert(value) && values.len() <= TELLING_VALUES {
            *bits |= (Measure::of(about.ty).difference(value, about.initial)).unsigned_abs();
        }
    }
    let split = |(pool, (values, changed)): (Pool, (HashSet<Value>, u64))| {
        let Pool::Family(_, ty) = pool else {
            return None;
        };
        let (width, run_starts) = (Measure::of(ty).bits(), changed & !(changed << 1));
        let mut edges: Vec<_> = (0..width)
            .filter(|&bit| (run_starts | 1) >> bit & 1 == 1)
            .collect();
        edges.push(width);
        let field = |edge: &[u8]| Measure::Integer {
            low: edge[0],
            bits: edge[1] - edge[0],
            signed: false,
        };
        (values.len() > cap && edges.len() > 2)
            .then(|| (pool, edges.windows(2).map(field).collect()))
    };
    changes.into_iter().filter_map(split).collect()
}
