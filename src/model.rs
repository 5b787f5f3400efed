//! Operations, memory models and primitives: pure data and step functions.

mod check;
mod failure;
mod order;
mod schedule;

pub use check::{CheckId, Fault};
pub use failure::{Failure, FailureKind};
pub use order::Order;
pub use schedule::{Choice, MAX_THREADS, MemoryModel, Move, Schedule, ScheduleError, ThreadId};
