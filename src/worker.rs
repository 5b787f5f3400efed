//! All that runs beside the student's code, and the pipe to it. Its edge is the trust boundary.
//!
//! Only [`Worker`] runs in the grader's process. The rest runs in a worker process, which holds one
//! instance of one submission at a time. Whatever the submission does, the worker answers with a
//! [`Failure`](crate::model::Failure) or dies.
//!
//! An answer says what the code does next, or what happened in a replay. None says that the code passes
//! or which states it reaches: the engine works that out, so there is no verdict to forge.
#![allow(unsafe_code)]

mod client;
mod contents;
mod diagnose;
mod endings;
mod fiber;
mod heap;
mod host;
mod learn;
mod lifetime;
mod live;
mod objects;
mod protocol;
mod pump;
mod real;
mod replay;
mod rounds;
mod run;
mod runner;
mod sample;
mod schedulers;
mod server;
mod slots;

pub use client::{Fail, Worker};
pub use protocol::{
    DiagnosisPlan, LearnPlan, Learned, Pump, REACH, ReplayPlan, Sample, SamplePlan, Success,
};
pub use real::{RealPlan, RealRun};
pub use server::serve;
