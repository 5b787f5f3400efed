//! `grade merge`: joins the shards of a batch.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, ValueHint};

use crate::batch;

#[derive(Args)]
pub struct Merge {
    /// The --out folder of each `grade batch --shard`
    #[arg(required = true, value_name = "SHARD", value_hint = ValueHint::DirPath)]
    shards: Vec<PathBuf>,
    /// The folder for the results of the whole class
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
}

impl Merge {
    pub fn run(self) -> Result<ExitCode> {
        super::batch::conclude(&batch::merge(&self.shards, &self.out)?, &self.out)
    }
}
