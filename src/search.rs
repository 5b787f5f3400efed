//! The state graph: built whole from automata, or in part by schedulers that run the code itself.

mod builder;
mod general;
mod graph;
mod index;
mod limits;
mod paths;
mod replay;
mod schedulers;
mod sights;
mod tables;
mod trace;
mod walk;

pub use builder::{Explored, Search, Used};
pub use graph::{Edge, Graph, Label, Mark, StateId, Status};
pub use limits::Limits;
pub use replay::{ReplayPlan, replay};
pub use sights::Sights;
pub use trace::{Loop, Snapshot, Trace, Traced};
pub use walk::{SamplePlan, Sampled, sample, stall};
