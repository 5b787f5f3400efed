//! The flags that say how to grade, shared by every command that runs a submission.

use anyhow::{Result, anyhow};
use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};

use super::spinner;
use super::target::Surroundings;
use crate::exercise::Exercise;
use crate::grading::{CrowdReductions, Options, Reductions};
use crate::model::{MAX_THREADS, MemoryModel};
use crate::submission::BuildOptions;
use crate::workspace::{Answer, Grader};

#[derive(Args, Clone, Debug)]
pub struct GradingArgs {
    /// Judge at this many threads instead of the exercise's own counts
    #[arg(long, value_name = "N", help_heading = HEADING, value_parser = count(MAX_THREADS as u64))]
    pub threads: Option<usize>,
    /// The memory model for the check `memory-ordering`
    #[arg(long, value_name = "MODEL", help_heading = HEADING, default_value = "rust")]
    pub memory: MemoryModel,
    /// The seed of the random schedulers; the same seed gives the same verdicts
    #[arg(long, value_name = "N", help_heading = HEADING, default_value_t = 0)]
    pub seed: u64,
    /// The most states in one search; beyond it, evidence is `sampled`
    #[arg(long, value_name = "N", help_heading = HEADING, value_parser = count(u32::MAX.into()))]
    #[arg(default_value_t = Options::DEFAULT_MAX_STATES)]
    pub max_states: usize,
    /// Skip the run on real threads, so that the output is the same every time
    #[arg(long, help_heading = HEADING)]
    pub no_real_threads: bool,
    /// For code that passes, look for orderings and fences that could be weaker
    #[arg(long, help_heading = HEADING)]
    pub advice: bool,
    /// Confine the compiler and the submission, for code that is not your own (Linux)
    #[arg(long, help_heading = HEADING)]
    pub sandbox: bool,
    /// Compile the submission at this optimisation level
    #[arg(long, hide = true, value_name = "N", value_parser = clap::value_parser!(u8).range(..=3))]
    pub opt_level: Option<u8>,
    /// Reuse nothing from earlier runs of this submission
    #[arg(long, hide = true)]
    pub no_cache: bool,
    /// Tell failures without looking for their causes
    #[arg(long, hide = true)]
    pub no_diagnosis: bool,
    /// Switch off a speed-up, which must not change any verdict
    #[arg(long, hide = true, value_name = "NAME", value_delimiter = ',')]
    pub no_reduction: Vec<Reduction>,
}

const HEADING: &str = "Grading";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Reduction {
    Merge,
    Tables,
    Presample,
    Parallel,
    Blocks,
    Order,
    Symmetry,
}

fn count(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

impl GradingArgs {
    pub fn options(&self) -> Options {
        let on = |reduction| !self.no_reduction.contains(&reduction);
        let build = BuildOptions::default();
        Options {
            threads: self.threads,
            memory: self.memory,
            seed: self.seed,
            max_states: self.max_states,
            real_threads: !self.no_real_threads,
            advice: self.advice,
            diagnosis: !self.no_diagnosis,
            build: BuildOptions {
                confine: self.sandbox,
                opt_level: self.opt_level.unwrap_or(build.opt_level),
                cache: !self.no_cache,
                ..build
            },
            reductions: Reductions {
                merge: on(Reduction::Merge),
                tables: on(Reduction::Tables),
                presample: on(Reduction::Presample),
                parallel: on(Reduction::Parallel),
            },
            crowd_reductions: CrowdReductions {
                blocks: on(Reduction::Blocks),
                order: on(Reduction::Order),
                symmetry: on(Reduction::Symmetry),
            },
            ..Options::default()
        }
    }

    /// A grader for these answers, which tells the spinner what it is doing.
    pub fn grader(&self, around: &Surroundings, answers: &[Answer]) -> Result<Grader> {
        for answer in answers {
            self.validate(&answer.exercise)?;
        }
        Ok(Grader {
            workspace: around.workspace.clone(),
            pack: around
                .named_pack
                .as_ref()
                .map(|pack| pack.display().to_string()),
            options: Options {
                progress: Some(spinner::stage),
                ..self.options()
            },
        })
    }

    /// Refuses a thread count that the exercise's problem does not have.
    pub fn validate(&self, exercise: &Exercise) -> Result<()> {
        let Some(threads) = self.threads else {
            return Ok(());
        };
        exercise.accepts_threads(threads).map_err(|why| {
            anyhow!(
                "`{}` cannot run with --threads {threads}: {why}",
                exercise.id
            )
        })
    }
}
