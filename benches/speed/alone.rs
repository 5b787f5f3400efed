//! `grade` beside its own `rustc` step, on every answer of the course.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::measure::{Meter, answers, evidence, table};
use crate::trust::driver;

/// How many times its `rustc` step an answer may take.
const GOAL: f64 = 25.0;
/// So many of the answers with the highest ratios are listed.
const SHOWN: usize = 8;

struct Row {
    name: String,
    seconds: f64,
    rustc_seconds: f64,
    evidence: String,
}

impl Row {
    fn ratio(&self) -> f64 {
        self.seconds / self.rustc_seconds
    }
}

/// One run of each reference solution and known-wrong file, with default settings.
pub fn run(meter: &Meter) -> Result<()> {
    let rustc = TimedRustc::new(meter)?;
    let (mut rows, mut met) = (Vec::new(), BTreeSet::new());
    for (file, exercise) in [answers("reference")?, answers("grader-tests/wrong")?].concat() {
        let mut command = meter.driver.command("check", &file, &exercise);
        command.arg("--no-cache").env("RUSTC", &rustc.script);
        if met.insert(exercise.clone()) {
            // The first answer to a problem also compiles that, once for each toolchain.
            meter.once(&command)?;
            rustc.take_seconds()?;
        }
        let (cost, output) = meter.once(&command)?;
        let row = Row {
            name: format!(
                "{exercise}/{}",
                file.file_name().unwrap_or_default().display()
            ),
            seconds: cost.seconds,
            rustc_seconds: rustc.take_seconds()?,
            evidence: evidence(&driver::report(&output)?),
        };
        ensure!(row.rustc_seconds > 0.0, "{} was not compiled", row.name);
        rows.push(row);
    }
    rows.sort_by(|a, b| b.ratio().total_cmp(&a.ratio()));
    table(
        "The slowest answers",
        &["File", "Time", "`rustc`", "Ratio", "Evidence"],
    );
    for row in rows.iter().take(SHOWN) {
        let (name, ratio) = (&row.name, row.ratio());
        println!(
            "| `{name}` | {:.2} s | {:.2} s | {ratio:.1} | {} |",
            row.seconds, row.rustc_seconds, row.evidence
        );
    }
    let median = rows[rows.len() / 2].ratio();
    println!("\nThe median ratio of all {} is {median:.1}.", rows.len());
    ensure!(
        rows[0].ratio() <= GOAL,
        "an answer takes more than {GOAL} times its `rustc` step"
    );
    Ok(())
}

/// A wrapper for `RUSTC` that notes how long each compilation takes.
struct TimedRustc {
    script: PathBuf,
    log: PathBuf,
}

impl TimedRustc {
    fn new(meter: &Meter) -> Result<Self> {
        // As `grade` does, it goes past rustup's proxy.
        let sysroot = Command::new("rustc").arg("--print=sysroot").output()?;
        let sysroot = String::from_utf8(sysroot.stdout)?;
        let rustc = format!("'{}/bin/rustc'", sysroot.trim_end().replace('\'', r"'\''"));
        let text = format!(
            "#!/bin/sh\n\
             [ $# -gt 1 ] || exec {rustc} \"$@\"\n\
             exec env time --quiet --format=%e --append --output=\"$0.log\" {rustc} \"$@\"\n"
        );
        let script = meter.driver.write("rustc", &text)?;
        Command::new("chmod").arg("+x").arg(&script).status()?;
        let log = meter.driver.write("rustc.log", "")?;
        Ok(Self { script, log })
    }

    /// The time of the compilations since the last call.
    fn take_seconds(&self) -> Result<f64> {
        let log = fs::read_to_string(&self.log)?;
        fs::write(&self.log, "")?;
        let times = log.lines().map(str::parse::<f64>);
        times
            .sum::<Result<_, _>>()
            .context("`time` is not GNU time")
    }
}
