//! Questions to an exercise's rules that need no submission, such as whether its set-ups are sound.
//!
//! A pack's rules answer in a confined child process, so that a command which only reads a pack runs none
//! of its code itself.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Result, anyhow};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{from_str, to_string};

use super::{Exercise, derived, validate};
use crate::model::{NamedSetup, RulesLibrary};
use crate::process::{self, Child, Confinement, Launch, Limits, Role};

static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// Has [`Catalog`](super::Catalog) and [`Exercise`] run a pack's rules in `program`, which is started as
/// a [worker](crate::Options::worker) is. Without this they load the rules into the calling process.
///
/// Grading never does that, and [`Exercise::rulebook`] always does. Only the first call counts.
pub fn run_packs_in(program: PathBuf) {
    PROGRAM.get_or_init(|| program);
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Inquiry {
    /// The answer is a `String`.
    TraitName,
    /// The answer is a [`validate::Checked`].
    Setups,
    /// Whether there is a usual set-up with so many threads, as a `Result<(), String>`.
    Threads(usize),
    /// The large set-up with this number, as an `Option<NamedSetup>`.
    Random(u64),
    /// The answer is a [`Derived`](super::Derived).
    Derived,
}

impl Exercise {
    /// The trait that an answer implements.
    pub(crate) fn trait_name(&self) -> Result<&str> {
        self.trait_name_from(PROGRAM.get().map(PathBuf::as_path))
    }

    /// The same, with a pack's rules run in `program`. It is remembered.
    pub(crate) fn trait_name_from(&self, program: Option<&Path>) -> Result<&str> {
        let Some(file) = self.pack_problem() else {
            return Ok(self.rulebook()?.trait_name());
        };
        if let Some(name) = file.trait_name.get() {
            return Ok(name);
        }
        let name = self.inquire_in(program, Inquiry::TraitName)?;
        Ok(file.trait_name.get_or_init(|| name))
    }

    pub(super) fn inquire<T: DeserializeOwned>(&self, inquiry: Inquiry) -> Result<T> {
        self.inquire_in(PROGRAM.get().map(PathBuf::as_path), inquiry)
    }

    fn inquire_in<T: DeserializeOwned>(
        &self,
        program: Option<&Path>,
        inquiry: Inquiry,
    ) -> Result<T> {
        let Some(program) = program.filter(|_| self.pack_problem().is_some()) else {
            return Ok(from_str(&self.look_up(inquiry)?)?);
        };
        let launch = Launch {
            program: program.into(),
            role: Role::Inquiry,
            rules: self.pack_rules()?,
            confinement: Confinement::WherePossible,
            limits: Limits::USUAL,
        };
        let request = (to_string(self)?, inquiry);
        let answer: Result<String, String> = Child::start(&launch)
            .and_then(|mut child| child.ask(&request))
            .map_err(|ending| anyhow!(ending.explain(launch.rules.as_ref())))?;
        Ok(from_str(&answer.map_err(anyhow::Error::msg)?)?)
    }

    /// Asks the rules in this process. The answer is JSON.
    fn look_up(&self, inquiry: Inquiry) -> Result<String> {
        let rulebook = self.rulebook()?;
        let answer = match inquiry {
            Inquiry::TraitName => to_string(rulebook.trait_name()),
            Inquiry::Setups => to_string(&validate::setups(self, rulebook)),
            Inquiry::Derived => to_string(&derived::derive(self, rulebook)),
            Inquiry::Threads(count) => {
                to_string(&validate::problem_at(self, rulebook, count).map(drop))
            }
            Inquiry::Random(number) => {
                let script = rulebook.random(number);
                to_string(&script.map(|script| NamedSetup::random(number, script)))
            }
        };
        rulebook.soundness()?;
        Ok(answer?)
    }
}

/// The main function of a child that is started for an inquiry.
pub(crate) fn serve_inquiry(rules: Option<&'static RulesLibrary>) -> Result<()> {
    let (exercise, inquiry): (String, Inquiry) = process::receive()?;
    let exercise: Exercise = from_str(&exercise)?;
    exercise.adopt(rules);
    let answer = exercise.look_up(inquiry);
    Ok(process::answer(&answer.map_err(|it| format!("{it:#}")))?)
}
