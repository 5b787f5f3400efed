//! The crates that books and courses use, in versions of the grader's own: see `guest/crates/`.
//!
//! Each is built when a file first names it.

use std::path::PathBuf;

use anyhow::Result;

use super::guest::{self, Variant, rlib};
use super::tokens::Tokens;
use super::toolchain::Toolchain;
use crate::submission::built;
use crate::submission::cache::{Cache, digest};

pub const ALL: [&str; 2] = ["atomic_wait", "crossbeam_utils"];

/// What `std` is to a crate.
#[derive(Clone, Copy, PartialEq)]
pub enum Std {
    StandIn,
    Real,
}

pub fn named(tokens: &Tokens) -> Vec<&'static str> {
    ALL.into_iter().filter(|name| tokens.has(name)).collect()
}

pub fn source(name: &str) -> &'static str {
    guest::source(&format!("crates/{name}.rs"))
}

/// The folder of the built crate.
pub fn prepare(
    toolchain: &Toolchain,
    cache: &Cache,
    variant: Variant,
    name: &str,
    library: Std,
) -> Result<PathBuf> {
    let guest = guest::prepare(toolchain, cache, variant)?;
    let key = variant.key(toolchain);
    let place = cache.problem(&digest(&[
        key.as_bytes(),
        name.as_bytes(),
        &[library as u8],
    ]));
    built::ensure(&place, cache, |folder| {
        let root = format!("{name}.rs");
        built::write(&folder.join(&root), source(name))?;
        let mut rustc = variant.rustc(toolchain, folder, (name, &root));
        rustc.args(["--crate-type=rlib"]).search(&guest);
        rustc.dependency("grade", &rlib(&guest, "grade"));
        if library == Std::StandIn {
            rustc.dependency("std", &rlib(&guest, "grade_std"));
        }
        guest::build_own(rustc, toolchain)
    })?;
    Ok(place)
}
