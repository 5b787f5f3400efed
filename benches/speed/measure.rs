//! The time and peak memory of a command.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

use anyhow::{Context, Result, bail};
use dijkstra_grade::report::{Evidence, Report};

use crate::trust::driver::{self, Driver, repository};

#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub seconds: f64,
    /// With the compiler's and the workers'. A busy machine changes it little.
    pub processor_seconds: f64,
    /// The most resident memory of any one process.
    pub megabytes: f64,
}

pub struct Meter {
    pub driver: Driver,
}

impl Meter {
    /// One run, under GNU `time` for the memory.
    pub fn once(&self, command: &Command) -> Result<(Cost, Output)> {
        let log = self.driver.folder().join("memory");
        let mut timed = Command::new("time");
        timed
            .args(["--quiet", "--format=%U %S %M", "--output"])
            .arg(&log);
        timed.arg(command.get_program()).args(command.get_args());
        timed.envs(
            command
                .get_envs()
                .filter_map(|(key, value)| Some((key, value?))),
        );
        timed.current_dir(command.get_current_dir().unwrap_or(Path::new(".")));
        let start = Instant::now();
        let output = timed
            .output()
            .context("cannot run GNU `time`: is it installed?")?;
        let seconds = start.elapsed().as_secs_f64();
        let log = fs::read_to_string(&log).unwrap_or_default();
        let numbers: Vec<f64> = log.split_whitespace().flat_map(str::parse).collect();
        let [user, system, kilobytes] = numbers[..] else {
            bail!("`time` is not GNU time")
        };
        let cost = Cost {
            seconds,
            processor_seconds: user + system,
            megabytes: kilobytes / 1024.0,
        };
        Ok((cost, output))
    }

    pub fn grade(&self, file: &Path, exercise: &str, flags: &[&str]) -> Result<(Cost, Report)> {
        let (cost, output) = self.once(self.driver.command("check", file, exercise).args(flags))?;
        let report = driver::report(&output)?;
        if let Some(error) = &report.error {
            bail!(
                "{} was not judged: {}",
                file.display(),
                error.failure.message
            );
        }
        Ok((cost, report))
    }

    /// Puts the compiled file, and the stand-in for `std`, in the cache.
    pub fn warm(&self, file: &Path) -> Result<()> {
        let quick = ["--threads", "2", "--max-states", "1"];
        self.driver.check(file, driver::CRITERIA, &quick).map(drop)
    }
}

/// The weakest evidence for a pass, apart from generality, which is always sampled.
pub fn evidence(report: &Report) -> String {
    let checks = report.checks.iter();
    let weakest = checks
        .filter(|check| check.id != dijkstra_grade::model::CheckId::Generality)
        .filter_map(|check| check.evidence.filter(|it| *it != Evidence::Witness))
        .max();
    format!("{:?}", weakest.unwrap_or(Evidence::Witness)).to_lowercase()
}

/// A file with known verdicts, such as `criteria/peterson`.
pub fn case(name: &str) -> PathBuf {
    repository(&format!("grader-tests/cases/{name}.rs"))
}

/// The Rust files in each exercise's folder under `reference` or `grader-tests/wrong`, with its id.
pub fn answers(folder: &str) -> Result<Vec<(PathBuf, String)>> {
    let mut answers = Vec::new();
    for folder in fs::read_dir(repository(folder))? {
        let folder = folder?;
        let exercise = folder.file_name().to_string_lossy().into_owned();
        for file in fs::read_dir(folder.path()).into_iter().flatten() {
            answers.push((file?.path(), exercise.clone()));
        }
    }
    answers.retain(|(file, _)| file.extension().is_some_and(|it| it == "rs"));
    answers.sort();
    Ok(answers)
}

/// Starts a Markdown table.
pub fn table(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |", columns.join(" | "));
    println!("| --- |{}", " ---: |".repeat(columns.len() - 1));
}
