//! The timings of `grade` that need no Spin.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use super::measure::{Meter, evidence, table};
use crate::trust::driver::{CRITERIA, repository};

/// What an untuned prototype of the engine took for the filter lock at 5 threads, on two cores.
const PROTOTYPE_SECONDS: f64 = 53.0;

fn case(name: &str) -> PathBuf {
    repository(&format!("grader-tests/cases/{name}.rs"))
}

/// One run, as it is long.
pub fn five_threads(meter: &Meter) -> Result<()> {
    let file = case("criteria/filter");
    meter.warm(&file)?;
    let flags = [
        "--no-real-threads",
        "--no-cache",
        "--threads=5",
        "--max-states=20000000",
    ];
    let (cost, report) = meter.grade_once(&file, CRITERIA, &flags)?;
    table(
        "The filter lock at 5 threads",
        &[
            "Mutual exclusion",
            "Evidence",
            "Time",
            "Memory",
            "Ratio to the prototype's 53 s",
        ],
    );
    println!(
        "| {} | {} | {:.1} s | {:.0} MB | {:.1} |",
        report.checks[0].summary,
        evidence(&report),
        cost.seconds,
        cost.megabytes,
        PROTOTYPE_SECONDS / cost.seconds
    );
    Ok(())
}

/// The compiler's step is what a run saves when the compiled file is in the cache.
pub fn overhead(meter: &Meter) -> Result<()> {
    table(
        "Two threads, against the `rustc` step",
        &[
            "Lock",
            "`rustc`",
            "Five checks",
            "Ratio",
            "Exercise `lock`",
            "Ratio",
        ],
    );
    for name in ["peterson", "test_and_set", "bakery", "filter"] {
        let file = case(&format!("criteria/{name}"));
        meter.warm(&file)?;
        let time =
            |exercise, flags: &[_]| meter.grade(&file, exercise, flags).map(|it| it.0.seconds);
        let flags = ["--no-real-threads", "--no-cache"];
        let (criteria, lock) = (time(CRITERIA, &flags)?, time("lock", &flags)?);
        let rustc = criteria - time(CRITERIA, &flags[..1])?;
        println!(
            "| `{name}` | {rustc:.3} s | {criteria:.3} s | {:.2} | {lock:.3} s | {:.2} |",
            criteria / rustc,
            lock / rustc
        );
    }
    Ok(())
}

/// What a student waits for after an edit: compiling, every check, and real threads.
pub fn defaults(meter: &Meter) -> Result<()> {
    meter.warm(&case("criteria/peterson"))?;
    table(
        "With default settings",
        &["File", "Threads", "Time", "Evidence"],
    );
    let mut cases = vec![
        (case("criteria/peterson"), "2"),
        (case("criteria/test_and_set"), "2"),
        (case("criteria/bakery"), "2"),
        (case("criteria/bakery"), "3"),
    ];
    let memory = rust_files(repository("grader-tests/cases/memory"))?;
    cases.extend(memory.into_iter().map(|file| (file, "2")));
    for (file, threads) in cases {
        let (cost, report) = meter.grade(&file, "lock", &["--no-cache", "--threads", threads])?;
        let name = file.file_name().unwrap_or_default().display();
        println!(
            "| `{name}` | {threads} | {:.2} s | {} |",
            cost.seconds,
            evidence(&report)
        );
    }
    Ok(())
}

/// One run of each, with default settings.
pub fn references(meter: &Meter) -> Result<()> {
    meter.warm(&case("criteria/peterson"))?;
    let mut rows = Vec::new();
    for folder in fs::read_dir(repository("reference"))? {
        let folder = folder?;
        let exercise = folder.file_name().to_string_lossy().into_owned();
        for file in rust_files(folder.path())? {
            let (cost, report) = meter.grade_once(&file, &exercise, &["--no-cache"])?;
            let name = format!(
                "{exercise}/{}",
                file.file_name().unwrap_or_default().display()
            );
            rows.push((cost.seconds, name, evidence(&report)));
        }
    }
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    table(
        "The slowest reference solutions",
        &["File", "Time", "Evidence"],
    );
    for (seconds, name, evidence) in rows.iter().take(5) {
        println!("| `{name}` | {seconds:.2} s | {evidence} |");
    }
    let sampled = rows.iter().filter(|row| row.2 == "sampled").count();
    println!(
        "\nThe median of all {} is {:.2} s, and {sampled} have sampled evidence.",
        rows.len(),
        rows[rows.len() / 2].0
    );
    Ok(())
}

fn rust_files(folder: PathBuf) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    if folder.is_dir() {
        for entry in fs::read_dir(folder)? {
            files.push(entry?.path());
        }
    }
    files.retain(|file| file.extension().is_some_and(|it| it == "rs"));
    files.sort();
    Ok(files)
}
