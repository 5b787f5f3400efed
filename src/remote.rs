//! The two ends of the pipe between the grader and a worker process.
//!
//! A worker describes the student's code: as automata, or by schedules on which it fails. Whether
//! the code passes is decided on the grader's side, so there is no "passed" answer to forge.

mod client;
mod protocol;
mod server;

pub use client::{Fail, Worker};
pub use server::serve;
