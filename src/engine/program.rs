//! A compiled submission, and how the engine is to treat it whatever the question.

use std::path::PathBuf;
use std::sync::Arc;

use crate::model::Rulebook;
use crate::submission::Library;
use crate::worker::{Fail, Worker};

#[derive(Clone)]
pub struct Program {
    pub library: Arc<Library>,
    /// The `grade` binary that is run as a worker.
    pub worker: PathBuf,
    pub rulebook: Rulebook,
    pub confine: bool,
    /// For the schedulers. No search depends on it.
    pub seed: u64,
    pub reductions: Reductions,
}

impl Program {
    pub(super) fn start_worker(&self) -> Result<Worker, Fail> {
        Worker::start(
            &self.worker,
            self.library.path(),
            self.rulebook,
            self.confine,
            self.reductions.tables,
        )
    }
}

/// The speed-ups. Switching one off must not change a verdict.
#[derive(Clone, Copy, Debug)]
pub struct Reductions {
    /// Merge local states, and values under a mutex, that behave alike.
    pub merge: bool,
    /// Take steps without the model where that gives the same: by table look-ups on states packed into
    /// one integer, and thread by thread in a long loop.
    pub tables: bool,
    /// Learn the values of cells from short runs before the first search.
    pub presample: bool,
    /// Use more than one core.
    pub parallel: bool,
}

impl Default for Reductions {
    fn default() -> Self {
        Self {
            merge: true,
            tables: true,
            presample: true,
            parallel: true,
        }
    }
}
