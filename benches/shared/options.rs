//! The options that every benchmark takes.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::trust::driver::Driver;

#[derive(Args)]
pub struct Common {
    /// The binary to run [default: the one that Cargo built]
    #[arg(long, value_name = "PATH")]
    grade: Option<PathBuf>,
    /// `cargo bench` passes this and `cargo test` does not.
    #[arg(long, hide = true)]
    bench: bool,
}

impl Common {
    /// Ends the process under `cargo test --all-targets`, where a long run is not wanted.
    pub fn require_bench(&self) {
        if !self.bench {
            eprintln!("This runs only under `cargo bench`.");
            std::process::exit(0);
        }
    }

    /// Each has a folder of its own, so jobs that run at the same time take one each.
    pub fn driver(&self) -> Result<Driver> {
        self.require_bench();
        Driver::new(self.grade.as_deref())
    }
}
