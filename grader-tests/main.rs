//! The integration tests, as one binary. Each module covers one area of behaviour.

pub mod pty;
pub mod support;
mod authoring;
mod command_line;
mod manifests;
mod schedules;
mod watch;
mod workspace;
