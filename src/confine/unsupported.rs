//! Stands in where there is no confinement. Every request fails.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail};

use super::request::CompilerFiles;

const REASON: &str = "confinement needs Linux on x86-64 or ARM64";

pub fn probe() -> Result<(), String> {
    Err(REASON.into())
}

pub fn child(_libraries: &[&Path], _memory: u64) -> Result<()> {
    bail!(REASON)
}

pub fn compiler(_command: &mut Command, _files: &CompilerFiles) -> Result<()> {
    bail!(REASON)
}

pub fn shared_folders() -> Vec<PathBuf> {
    Vec::new()
}

pub fn allows_moves() -> bool {
    false
}
