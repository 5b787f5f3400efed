//! The report as data, and one renderer per format. Renderers only print.
//!
//! Every string in a report may hold a student's text, so each renderer escapes all of them.

mod data;
mod witness;

pub use data::{
    Advice, Check, Document, Evidence, RealThreads, Report, ReportError, SCHEMA, Status, Verdict,
};
pub use witness::{Frame, Mark, Phase, Queue, Repeat, Step, ThreadView, Witness};
