//! From a student's file to a library: decoding, refusing what cannot be followed, compiling.

use std::path::{Path, PathBuf};

use crate::guest::problem::Definition;
use crate::model::{Failure, FailureKind};

/// A student's file, decoded, with `\n` line ends.
#[derive(Clone, Debug)]
pub struct Source {
    /// The file as the user named it.
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Failure> {
        let text = String::from_utf8(bytes.into())
            .map_err(|error| Failure::new(FailureKind::Unreadable, error.to_string()))?;
        Ok(Self {
            name: name.into(),
            text,
        })
    }
}

#[derive(Clone, Debug)]
pub struct BuildOptions {
    /// Confine `rustc` and the worker. It is an error if the system cannot.
    pub confine: bool,
    /// Refuse unsupported constructs by their text. Only tests of the confinement turn this off.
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
pub struct Library {
    path: PathBuf,
    /// Whether it declares statics, which a second `new` in one process would find already used.
    pub has_statics: bool,
}

impl Library {
    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// Compiles a submission. The outer error is the grader's, the inner one the student's.
pub fn build(
    _source: &Source,
    _problem: &Definition,
    _options: &BuildOptions,
) -> anyhow::Result<Result<Library, Failure>> {
    anyhow::bail!("compiling is not built yet")
}
