//! Exercises: manifests and packs.

mod spec;

pub use spec::{Bound, Exercise, Hint, Operation, Rules, SingleWriter};
