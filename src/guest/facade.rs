//! The crate `grade` as a submission is compiled against it: without the grader's own modules.
//!
//! A private item shadows what a glob imports, so no alias or macro can reach them.

#![allow(hidden_glob_reexports)]

pub use grade::*;

#[cfg(not(unchecked))]
mod abi {}
#[cfg(not(unchecked))]
mod problem {}
#[cfg(not(unchecked))]
mod drivers {}
#[cfg(not(unchecked))]
mod rt {}
