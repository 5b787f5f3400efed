//! `grade` beside its own `rustc` step, on every answer of the course.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};

use super::measure::{Meter, answers, evidence, table};
use crate::trust::driver;

/// How many times its `rustc` step the slowest answer may take.
const GOAL: f64 = 25.0;
/// The compiler is timed for so many of the slowest.
const SHOWN: usize = 8;

/// One run of each reference solution and known-wrong file, with default settings.
pub fn run(meter: &Meter) -> Result<()> {
    let (mut rows, mut met) = (Vec::new(), BTreeSet::new());
    for (file, exercise) in [answers("reference")?, answers("grader-tests/wrong")?].concat() {
        let mut command = meter.driver.command("check", &file, &exercise);
        if met.insert(exercise.clone()) {
            // The first answer to a problem also compiles that, once for each toolchain.
            meter.once(&command)?;
        }
        let (cost, output) = meter.once(command.arg("--no-cache"))?;
        rows.push((
            cost.seconds,
            file,
            exercise,
            evidence(&driver::report(&output)?),
        ));
    }
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    table(
        "The slowest answers",
        &["File", "Time", "`rustc`", "Ratio", "Evidence"],
    );
    let mut worst = 0.0_f64;
    for (seconds, file, exercise, evidence) in rows.iter().take(SHOWN) {
        let (rustc, name) = (
            rustc_step(meter, file, exercise)?,
            file.file_name().unwrap_or_default(),
        );
        worst = worst.max(seconds / rustc);
        println!(
            "| `{exercise}/{}` | {seconds:.2} s | {rustc:.2} s | {:.1} | {evidence} |",
            name.display(),
            seconds / rustc
        );
    }
    println!(
        "\nThe median of all {} is {:.2} s.",
        rows.len(),
        rows[rows.len() / 2].0
    );
    ensure!(
        worst <= GOAL,
        "an answer takes more than {GOAL} times its `rustc` step"
    );
    Ok(())
}

/// What a replay of one step saves when the compiled file is in the cache.
fn rustc_step(meter: &Meter, file: &Path, exercise: &str) -> Result<f64> {
    let replay = |flags: &[&str]| {
        let mut command = meter.driver.command("replay", file, exercise);
        command.arg("0").args(flags);
        meter.once(&command)?;
        meter.median(|| meter.once(&command)).map(|it| it.0.seconds)
    };
    Ok(replay(&["--no-cache"])? - replay(&[])?)
}
