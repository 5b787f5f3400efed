//! Confines the compiler, the judge and the worker, without root. `docs/confinement.md` has the threat model.
//!
//! Confinement is whole or an error: no function here succeeds with a promise left out.

#[cfg(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]
mod linux;
mod request;
#[cfg(not(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64")
)))]
mod unsupported;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Context, Result};

#[cfg(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]
use linux as system;
#[cfg(not(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64")
)))]
use unsupported as system;

pub use request::CompilerFiles;

/// Whether this system can confine, or a phrase on why not.
pub fn available() -> Result<(), String> {
    static PROBED: OnceLock<Result<(), String>> = OnceLock::new();
    PROBED.get_or_init(system::probe).clone()
}

/// Whether a confined `rustc` can write an `rlib`. It moves one into place from a folder of its own, which
/// Landlock allows from Linux 5.19 on.
pub(crate) fn available_for_rlib() -> bool {
    available().is_ok() && system::allows_moves()
}

/// Confines the calling process for good, so that it can load `library` and do little else.
///
/// Call it while the process has one thread. Descriptors above 2 that lack close-on-exec are taken
/// for inherited ones and closed. Resource limits and the parent-death signal must be set before.
pub fn worker(library: &Path) -> Result<()> {
    child(&[library], 4 << 30)
}

/// As [`worker`], for several libraries and this many bytes of address space.
pub(crate) fn child(libraries: &[&Path], memory: u64) -> Result<()> {
    system::child(libraries, memory).context("cannot confine the process")
}

/// Makes `command` run confined, with every process that it starts.
///
/// It inherits no environment variable, and dies with the thread that spawns it.
pub fn compiler(command: &mut Command, files: &CompilerFiles) -> Result<()> {
    system::compiler(command, files).context("cannot confine the compiler")
}

/// The system folder that confined code may read and that holds `path`, if there is one.
pub fn exposing(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    let path = path.ancestors().find_map(|it| it.canonicalize().ok())?;
    system::shared_folders()
        .into_iter()
        .filter_map(|folder| folder.canonicalize().ok())
        .find(|folder| path.starts_with(folder))
}
