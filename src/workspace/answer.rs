//! A file together with the exercise that it answers.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::exercise::Exercise;
use crate::grading::{self, Options};
use crate::model::{Failure, FailureKind};
use crate::report::Report;
use crate::submission::Source;

/// Far more than decoding accepts, so that a cut file is refused and never graded.
const MOST_BYTES: u64 = 16 << 20;

#[derive(Clone, Debug)]
pub struct Answer {
    pub exercise: Exercise,
    /// The student's code or, for Break it, their schedule. It need not exist.
    pub path: PathBuf,
}

impl Answer {
    /// The file as reports name it.
    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// The contents of the file, or None if there is no such file.
    pub fn read(&self) -> Result<Option<Vec<u8>>> {
        let mut bytes = Vec::new();
        match File::open(&self.path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes))
        {
            Ok(_) => Ok(Some(bytes)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error).with_context(|| format!("cannot read {}", self.name())),
        }
    }

    /// The code to run. For Break it that is the exercise's own, whatever the student's copy says.
    pub fn source(&self) -> Result<Result<Source, Failure>> {
        if self.exercise.goal.is_some() {
            let given = self.exercise.starter.as_bytes();
            return Ok(Source::decode(&self.exercise.source_name(), given));
        }
        let bytes = self.read()?;
        let bytes = bytes.with_context(|| format!("there is no file {}", self.name()))?;
        Ok(Source::decode(&self.name(), &bytes))
    }

    pub fn grade(&self, options: &Options) -> Result<Report> {
        self.grade_contents(self.read()?.as_deref(), options)
    }

    /// Grades what was read from the file, which may have changed since.
    pub fn grade_contents(&self, contents: Option<&[u8]>, options: &Options) -> Result<Report> {
        let exercise = &self.exercise;
        let decoded = contents
            .ok_or_else(|| self.missing())
            .and_then(|bytes| Source::decode(&self.name(), bytes));
        match decoded {
            Ok(answer) if exercise.goal.is_some() => {
                grading::break_it::grade(&answer.name, &answer.text, exercise, options)
            }
            Ok(source) => grading::grade(&source, exercise, options),
            Err(failure) => Ok(Report {
                seed: options.seed,
                ..Report::unjudged(&exercise.id, &self.name(), exercise.max_score(), failure)
            }),
        }
    }

    fn missing(&self) -> Failure {
        let help = match self.exercise.goal {
            Some(_) => format!("Find a schedule with `grade step {}`.", self.exercise.id),
            None => "`grade init` puts back the files that are missing.".into(),
        };
        Failure::new(
            FailureKind::Missing,
            format!("there is no file {}", self.name()),
        )
        .help(help)
    }
}
