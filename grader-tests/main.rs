//! The integration tests, as one binary. Each module covers one area of behaviour.

mod authoring;
mod break_it;
mod command_line;
mod course;
mod manifests;
pub mod pty;
mod rendering;
mod replaying;
mod reports;
mod schedules;
mod stepping;
pub mod support;
mod watch;
mod workspace;
mod submission;

mod batch;
mod confinement;
