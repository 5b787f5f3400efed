//! The command line: one module per subcommand.
//!
//! Exit status 0 means that all required checks pass, 1 that the submission falls short, and 2 that
//! the grader could not do its job.

mod autograde;
mod batch;
mod check;
mod export;
pub mod grading_args;
mod merge;
pub mod output;
pub mod spinner;
pub mod target;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Teaches and grades process synchronization written in ordinary Rust.
#[derive(Parser)]
#[command(name = "grade", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Grade files or exercises
    Check(check::Check),
    /// Grade a whole class, from a folder or a zip
    Batch(batch::Batch),
    /// Join the shards of a batch
    Merge(merge::Merge),
    /// Fill in a Canvas gradebook or a Moodle worksheet, or build a Gradescope autograder
    Export(export::Export),
    /// Grades one submission inside Gradescope's container.
    #[command(hide = true)]
    Autograde(autograde::Autograde),
    /// Runs a compiled submission on behalf of another `grade` process.
    #[command(hide = true)]
    Worker,
}

pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Check(check) => check.run(),
        Command::Batch(batch) => batch.run(),
        Command::Merge(merge) => merge.run(),
        Command::Export(export) => export.run(),
        Command::Autograde(autograde) => autograde.run(),
        Command::Worker => crate::grading::serve().map(|()| ExitCode::SUCCESS),
    };
    result.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}
