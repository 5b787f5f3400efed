//! An exercise's `problem.rs`, and where its rules come from.

use std::fmt;
use std::sync::OnceLock;

use anyhow::Result;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Exercise, PROBLEM, built_in};
use crate::model::{Rulebook, RulesLibrary};
use crate::process::PackRules;
use crate::submission::ProblemSource;

/// A `problem.rs` whose trait is not part of the crate `grade`.
///
/// It is compared, shown and serialized as its text, so that a change of it voids stored results.
#[derive(Clone)]
pub struct ProblemFile {
    pub source: ProblemSource,
    rules: OnceLock<&'static RulesLibrary>,
    /// As its rules gave it.
    pub(super) trait_name: OnceLock<String>,
}

impl ProblemFile {
    pub fn new(source: ProblemSource) -> Self {
        Self {
            source,
            rules: OnceLock::new(),
            trait_name: OnceLock::new(),
        }
    }

    /// Compiles the rules unless the cache has them, and loads them into this process.
    pub fn rules(&self) -> Result<&'static RulesLibrary> {
        if let Some(rules) = self.rules.get() {
            return Ok(rules);
        }
        let rules = self.source.load_rules()?;
        Ok(self.rules.get_or_init(|| rules))
    }
}

impl Exercise {
    /// The rules of its problem. A pack's are compiled unless the cache has them, and are loaded into
    /// this process, where they have all its rights.
    pub fn rulebook(&self) -> Result<Rulebook> {
        match self.pack_problem() {
            Some(file) => file.rules().map(Rulebook::Compiled),
            None => Rulebook::find(&self.problem, None),
        }
    }

    /// What a child process has to load, unless the problem is the course's. This loads nothing.
    pub(crate) fn pack_rules(&self) -> Result<Option<PackRules>> {
        let Some(ProblemFile { source, rules, .. }) = self.pack_problem() else {
            return Ok(None);
        };
        let library = match rules.get() {
            Some(loaded) => loaded.path.clone(),
            None => source.compile_rules()?,
        };
        let file = source.name.clone();
        Ok(Some(PackRules { library, file }))
    }

    /// For a child process, which can compile nothing: the rules that it has loaded are this exercise's.
    pub(crate) fn adopt(&self, rules: Option<&'static RulesLibrary>) {
        if let Some((file, rules)) = self.problem_file.as_ref().zip(rules) {
            file.rules.get_or_init(|| rules);
        }
    }

    /// Its `problem.rs`, unless that is the course's own under its own name.
    pub(super) fn pack_problem(&self) -> Option<&ProblemFile> {
        let file = self.problem_file.as_ref();
        file.filter(|file| !built_in::has_problem(&self.problem, &file.source.text))
    }
}

impl PartialEq for ProblemFile {
    fn eq(&self, other: &Self) -> bool {
        self.source.text == other.source.text
    }
}

impl fmt::Debug for ProblemFile {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.source.text.fmt(f)
    }
}

impl Serialize for ProblemFile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.source.text.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ProblemFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (name, text) = (PROBLEM.into(), String::deserialize(deserializer)?);
        Ok(Self::new(ProblemSource { name, text }))
    }
}
