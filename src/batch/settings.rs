//! What a run was asked to do. Results can be reused or merged only where this agrees.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::files::digest;
use crate::exercise::Exercise;
use crate::grading::Options;
use crate::model::MemoryModel;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub grade_version: String,
    pub confined: bool,
    pub threads: Option<usize>,
    pub memory: MemoryModel,
    pub seed: u64,
    pub max_states: usize,
    pub real_threads: bool,
    pub advice: bool,
    pub exercises: Vec<Graded>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Graded {
    pub id: String,
    pub max_score: u32,
    /// Changes whenever anything in the exercise does.
    pub digest: String,
}

impl Settings {
    pub(super) fn new(exercises: &[&Exercise], options: &Options) -> Self {
        let graded = |exercise: &&Exercise| Graded {
            id: exercise.id.clone(),
            max_score: exercise.max_score(),
            digest: digest(exercise),
        };
        Self {
            grade_version: env!("CARGO_PKG_VERSION").into(),
            confined: options.build.confine,
            threads: options.threads,
            memory: options.memory,
            seed: options.seed,
            max_states: options.max_states,
            real_threads: options.real_threads,
            advice: options.advice,
            exercises: exercises.iter().map(graded).collect(),
        }
    }

    /// The names of the fields that differ.
    pub(super) fn differences(&self, other: &Self) -> Vec<String> {
        let (ours, theirs) = (serde_json::json!(self), serde_json::json!(other));
        let fields = ours.as_object().into_iter().flatten();
        let differing = fields.filter(|(name, value)| theirs[name] != **value);
        differing.map(|(name, _)| name.replace('_', " ")).collect()
    }
}

/// Part `number` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub number: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self {
        number: 1,
        count: 1,
    };

    /// Students are dealt out in turn, so that the shards differ in size by one at most.
    pub(super) fn holds(self, position: usize) -> bool {
        position % self.count == self.number - 1
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = || {
            let (number, count) = text.split_once('/')?;
            let (number, count) = (number.trim().parse().ok()?, count.trim().parse().ok()?);
            (1..=count)
                .contains(&number)
                .then_some(Self { number, count })
        };
        parse().ok_or_else(|| "expected K/N with K from 1 to N, such as 2/8".into())
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
