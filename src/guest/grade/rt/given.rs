//! A shared variable that belongs to the problem, so that the exercise's rules do not apply to it.

use std::sync::atomic::{AtomicU64, Ordering};

use super::super::abi::{Kind, Object, Type};
use super::{Names, Shape, Step, modelled, object};

#[derive(Debug, Default)]
pub struct Given(AtomicU64);

impl Given {
    pub const fn new(value: u64) -> Self {
        Self(AtomicU64::new(value))
    }

    #[inline]
    #[track_caller]
    pub fn load(&self, order: Ordering) -> u64 {
        if modelled() {
            return self.ask(Kind::Load, 0, order);
        }
        self.0.load(order)
    }

    #[inline]
    #[track_caller]
    pub fn store(&self, value: u64, order: Ordering) {
        if modelled() {
            self.ask(Kind::Store, value, order);
        } else {
            self.0.store(value, order);
        }
    }

    #[inline]
    #[track_caller]
    pub fn fetch_add(&self, value: u64, order: Ordering) -> u64 {
        if modelled() {
            return self.ask(Kind::FetchAdd, value, order);
        }
        self.0.fetch_add(value, order)
    }

    #[inline(never)]
    #[track_caller]
    fn ask(&self, kind: Kind, operand: u64, order: Ordering) -> u64 {
        let step = Step::new(kind, self.object()).operands(operand, 0);
        step.orders(order, order).take().value
    }

    fn object(&self) -> Object {
        Object {
            given: 1,
            ..object(self, Type::U64, self.0.load(Ordering::Relaxed))
        }
    }
}

impl Shape for Given {
    fn name(&self, names: &mut Names) {
        names.object(self.object());
    }
}
