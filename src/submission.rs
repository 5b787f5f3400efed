//! From a student's file to a library: decoding, refusing what cannot be followed, compiling.
//!
//! The student's lines keep their numbers throughout, and no message shows generated code.

mod advice;
mod anatomy;
mod built;
mod cache;
mod compile;
mod diagnostics;
mod fuel;
mod glue;
mod guest;
mod install;
mod landmarks;
mod nodes;
mod outline;
mod problem;
mod refused;
mod rejection;
mod rustc;
mod screen;
mod shapes;
mod slips;
mod source;
mod syntax;
mod toolchain;
mod tools;
mod tree;

use std::path::{Path, PathBuf};

use anyhow::Result;
use tempfile::TempDir;

pub(crate) use anatomy::{Anatomy, Call, Expression, Function};
pub(crate) use guest::EXERCISES;
pub use guest::guest_files;
pub use problem::{PROBLEM_ROOT, ProblemSource, Target};
pub(crate) use slips::ACROSS_CALLS;
pub use source::Source;
pub use tools::Tools;

use crate::guest::problem::Definition;
use crate::model::Failure;
use cache::Cache;
use compile::Job;
use syntax::Screening;
use toolchain::Toolchain;

#[derive(Clone, Debug)]
pub struct BuildOptions {
    /// Confine `rustc` and the worker. It is an error if the system cannot.
    pub confine: bool,
    /// Refuse unsupported constructs. Only tests of the confinement turn this off.
    pub source_checks: bool,
    pub opt_level: u8,
    /// Keep the compiled submission in the cache, and look for it there.
    pub cache: bool,
}

impl Default for BuildOptions {
    fn default() -> Self {
        Self {
            confine: false,
            source_checks: true,
            opt_level: 1,
            cache: true,
        }
    }
}

/// A compiled submission. The file lasts as long as this value.
#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub struct Library {
    path: PathBuf,
    /// None in a judge, whose parent keeps the file.
    #[serde(skip)]
    _folder: Option<TempDir>,
    /// Whether it declares statics, which a second `new` in one process would find already used.
    pub has_statics: bool,
    /// Whether it has a hash table, whose order Rust leaves open.
    pub has_hash_tables: bool,
    /// The numbers at which a counter may start to matter: the file's constants, and where the
    /// integer types that it names wrap. In ascending order.
    pub landmarks: Vec<u64>,
}

impl Library {
    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// What `rustc -vV` says of the compiler that submissions are built with.
pub fn compiler_version() -> Result<String> {
    Ok(Toolchain::find(&Cache::open()?)?.version)
}

/// Compiles a submission. The outer error is the grader's, the inner one the student's.
pub fn build(
    source: &Source,
    problem: &Definition,
    options: &BuildOptions,
) -> Result<Result<Library, Failure>> {
    build_for(source, &Target::built_in(problem), false, options)
}

/// Like [`build`], for any problem, and for an exercise that may allow `unsafe`.
pub fn build_for(
    source: &Source,
    problem: &Target,
    allows_unsafe: bool,
    options: &BuildOptions,
) -> Result<Result<Library, Failure>> {
    let screening = if allows_unsafe {
        Screening::AllowsUnsafe
    } else {
        Screening::Full
    };
    build_in(&Cache::open()?, source, problem, options, screening)
}

/// Like [`build`], with the cache in `folder` whatever the environment says.
pub fn build_with_cache(
    folder: &Path,
    source: &Source,
    problem: &Definition,
    options: &BuildOptions,
) -> Result<Result<Library, Failure>> {
    build_in(
        &Cache::at(folder)?,
        source,
        &Target::built_in(problem),
        options,
        Screening::Full,
    )
}

fn build_in(
    cache: &Cache,
    source: &Source,
    problem: &Target,
    options: &BuildOptions,
    screening: Screening,
) -> Result<Result<Library, Failure>> {
    let toolchain = Toolchain::find(cache)?;
    let screening = if options.source_checks {
        screening
    } else {
        Screening::None
    };
    let reading = syntax::read(source, problem, screening)?;
    let folder = cache.scratch()?;
    let job = Job {
        source,
        problem,
        options,
        toolchain: &toolchain,
        cache,
        folder: folder.path(),
    };
    let outline = match reading {
        syntax::Reading::Refused(failure) => return Ok(Err(failure)),
        syntax::Reading::Unparsed(failure) => return Ok(Err(job.explain_syntax(failure)?)),
        syntax::Reading::Parsed(outline) => outline,
    };
    Ok(job.build(&outline)?.map(|path| Library {
        path,
        _folder: Some(folder),
        has_statics: outline.has_statics,
        has_hash_tables: outline.words.contains("HashMap") || outline.words.contains("HashSet"),
        landmarks: outline.landmarks.into_iter().collect(),
    }))
}
