//! Running a compiled submission: fibers, real threads and their limits.
//!
//! This code runs only in a worker process, which holds one instance of one submission at a time.
//! Whatever the submission does, the worker answers with a [`Failure`](crate::model::Failure) or dies.
#![allow(unsafe_code)]

mod contents;
mod fiber;
mod heap;
mod host;
mod lifetime;
mod live;
mod objects;
mod real;
mod runner;

pub use host::Library;
pub use lifetime::bind_to_parent;
pub use live::{Live, Recall};
pub use real::{RealPlan, RealRun, run_real_threads};
pub use runner::{Patience, Runner};
