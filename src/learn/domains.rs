//! The values that reads are known to return.

use serde::{Deserialize, Serialize};

use crate::model::{Cell, CellId, CellType, MutexValue, Value};

/// Cells that share a domain. The atomics of one array do, so that a value is learned once for all.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Pool {
    Family(String, CellType),
    Single(CellId),
}

impl Pool {
    pub fn of(id: CellId, cell: &Cell) -> Self {
        if cell.ty.is_atomic() {
            Self::Family(cell.family(), cell.ty)
        } else {
            Self::Single(id)
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Domains {
    /// The values that have been written, in ascending order.
    pub pools: Vec<(Pool, Vec<Value>)>,
    pub priorities: Vec<Value>,
}

impl Domains {
    /// What a read of the cell can return, in ascending order. For a mutex, its contents.
    pub fn values(&self, id: CellId, cell: &Cell) -> Vec<Value> {
        let pool = Pool::of(id, cell);
        let written = self.pools.iter().find(|(other, _)| *other == pool);
        let mut values = written.map_or(Vec::new(), |(_, values)| values.clone());
        let initial = if cell.ty.is_mutex() {
            MutexValue::unpack(cell.initial).contents
        } else {
            cell.initial
        };
        if let Err(position) = values.binary_search(&initial) {
            values.insert(position, initial);
        }
        values
    }
}
