//! The crate `grade`, as a student sees it: the traits to implement and the primitives to use.
//!
//! It has no dependencies and is compiled three ways: beside a submission, in a student's workspace,
//! and as a module of the grader, which reads the problems' rules from it. For the last to work,
//! paths in it are relative and never start with `crate`.

#[doc(hidden)]
pub mod abi;
#[doc(hidden)]
pub mod problem;
#[doc(hidden)]
pub mod problems;
#[doc(hidden)]
#[allow(unsafe_code)]
pub mod rt;

pub mod cpu;
#[allow(unsafe_code)]
pub mod sync;

pub use problems::lock::Lock;
