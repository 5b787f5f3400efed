//! How to grade, apart from what the exercise says.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::engine::{CrowdReductions, Reductions};
use crate::model::MemoryModel;
use crate::submission::BuildOptions;

/// Its serialized form is for a judge, and leaves out what only the caller's process uses.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Options {
    /// Replaces the exercise's thread counts.
    pub threads: Option<usize>,
    pub memory: MemoryModel,
    pub seed: u64,
    /// The most states in one search.
    pub max_states: usize,
    pub real_threads: bool,
    /// Look for orderings and fences that could be weaker.
    pub advice: bool,
    /// Find out why a failure comes about. It changes words and marked lines, and never a verdict.
    pub diagnosis: bool,
    #[serde(skip)]
    pub build: BuildOptions,
    #[serde(with = "SentReductions")]
    pub reductions: Reductions,
    pub crowd_reductions: CrowdReductions,
    /// The `grade` binary to run as the judge and the workers. None is the running program.
    #[serde(skip)]
    pub worker: Option<PathBuf>,
    /// Called with a phrase whenever a stage begins: `searching 3 threads`.
    #[serde(skip)]
    pub progress: Option<fn(&str)>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Reductions")]
struct SentReductions {
    merge: bool,
    tables: bool,
    presample: bool,
    parallel: bool,
}

impl Options {
    pub const DEFAULT_MAX_STATES: usize = crate::engine::Budget::STATES_PER_SEARCH;

    pub(super) fn announce(&self, stage: &str) {
        if let Some(progress) = self.progress {
            progress(stage);
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            threads: None,
            memory: MemoryModel::Rust,
            seed: 0,
            max_states: Self::DEFAULT_MAX_STATES,
            real_threads: true,
            advice: false,
            diagnosis: true,
            build: BuildOptions::default(),
            reductions: Reductions::default(),
            crowd_reductions: CrowdReductions::default(),
            worker: None,
            progress: None,
        }
    }
}
