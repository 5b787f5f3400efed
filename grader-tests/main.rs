//! The integration tests, as one binary. Each module covers one area of behaviour.

mod authoring;
mod command_line;
mod manifests;
pub mod pty;
mod rendering;
mod schedules;
pub mod support;
mod watch;
mod workspace;
mod submission;

mod batch;
mod confinement;
