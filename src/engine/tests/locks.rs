//! The textbook locks as tables, and the parts that they are made of.

use crate::model::{CellId, CellType, Op, Order, Update, Value};
use crate::program::table::{Go, Row, Table};

/// Every table has these cells. `FLAG + me` is a thread's flag, and `EXTRA` the first of any more.
pub const FLAG: Value = 0;
pub const TURN: Value = 2;
pub const HELD: Value = 3;
pub const NEXT: Value = 4;
pub const SERVING: Value = 5;
pub const EXTRA: Value = 6;

pub const WORD: CellType = CellType::Integer {
    bits: 64,
    signed: false,
};

pub fn table(entry: &[Row], exit: &[Row]) -> Table {
    let names = ["flag[0]", "flag[1]", "turn", "held", "next", "serving"];
    Table {
        cells: names.map(|name| (name.into(), WORD, 0)).into(),
        entry: entry.into(),
        exit: exit.into(),
        landmarks: Vec::new(),
    }
}

pub fn cell(id: Value) -> CellId {
    CellId(id as u32)
}

pub fn load(id: Value) -> Op {
    Op::Load {
        cell: cell(id),
        order: Order::SeqCst,
    }
}

pub fn store(id: Value, value: Value) -> Op {
    Op::Store {
        cell: cell(id),
        value,
        order: Order::SeqCst,
    }
}

pub fn update(id: Value, update: Update, operand: Value, order: Order) -> Op {
    Op::Update {
        cell: cell(id),
        update,
        operand,
        order,
    }
}

pub fn increment(id: Value) -> Op {
    update(id, Update::Add, 1, Order::SeqCst)
}

pub fn swap(id: Value) -> Op {
    update(id, Update::Swap, 1, Order::SeqCst)
}

pub fn until(is_done: bool) -> Go {
    if is_done { Go::On } else { Go::Again }
}

pub const RAISE: Row = Row(|it| store(FLAG + it.me, 1), |_, _| Go::On);
pub const LOWER: Row = Row(|it| store(FLAG + it.me, 0), |_, _| Go::On);
pub const YIELD: Row = Row(|it| store(TURN, 1 - it.me), |_, _| Go::On);
pub const AWAIT_FLAG: Row = Row(|it| load(FLAG + 1 - it.me), |_, flag| until(flag == 0));
pub const SPIN: Row = Row(|_| swap(HELD), |_, held| until(held == 0));
pub const RELEASE: Row = Row(|_| store(HELD, 0), |_, _| Go::On);

pub fn peterson() -> Table {
    let look = Row(
        |it| load(FLAG + 1 - it.me),
        |_, flag| if flag == 0 { Go::Return } else { Go::On },
    );
    let wait = Row(
        |_| load(TURN),
        |it, turn| if turn == it.me { Go::Return } else { Go::To(2) },
    );
    table(&[RAISE, YIELD, look, wait], &[LOWER])
}

pub fn turn_before_flag() -> Table {
    let mut table = peterson();
    table.entry.swap(0, 1);
    table
}

pub fn test_and_set() -> Table {
    table(&[SPIN], &[RELEASE])
}

pub fn strict_alternation() -> Table {
    table(
        &[Row(|_| load(TURN), |it, turn| until(turn == it.me))],
        &[YIELD],
    )
}

pub fn ticket() -> Table {
    let take = Row(
        |_| increment(NEXT),
        |it, ticket| {
            it.n = ticket;
            Go::On
        },
    );
    let wait = Row(|_| load(SERVING), |it, serving| until(serving == it.n));
    table(&[take, wait], &[Row(|_| increment(SERVING), |_, _| Go::On)])
}
