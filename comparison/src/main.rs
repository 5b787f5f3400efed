//! Prints what loom, shuttle and `grade` conclude on the locks with known verdicts.
//!
//! `cargo run --release -- PATH-OF-GRADE`. The method is in docs/trust.md.

mod tools;
mod trial;
mod workload;

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

const CASES: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../grader-tests/cases/criteria"
);

const FAULTS: [(&str, &str); 4] = [
    ("mutual-exclusion", "overlap"),
    ("progress", "no progress"),
    ("starvation-freedom", "starvation"),
    ("no-blocking-in-remainder", "blocked by remainder"),
];

fn main() -> Result<()> {
    match &env::args().skip(1).collect::<Vec<_>>()[..] {
        [flag, method, file, rounds @ ..] if flag == "--trial" => {
            let rounds = rounds.iter().map(|it| it.parse());
            trial::run(method, file, rounds.collect::<Result<_, _>>()?)
        }
        [grade] => table(grade),
        _ => bail!("give the path of the `grade` binary as the only argument"),
    }
}

/// A row for each lock at two threads, and at three if its known verdicts differ there.
fn table(grade: &str) -> Result<()> {
    println!("| Lock | `grade` | {} |", trial::METHODS.join(" | "));
    println!("|{}", " --- |".repeat(2 + trial::METHODS.len()));
    let known = fs::read_to_string(Path::new(CASES).join("expected.tsv"))?;
    let mut previous = None;
    for line in known.lines().skip(1) {
        let fields: Vec<_> = line.split('\t').collect();
        let [
            file,
            threads,
            exclusion,
            progress,
            starvation,
            _,
            remainder,
            _,
        ] = fields[..]
        else {
            bail!("expected.tsv has a line without eight fields: {line}");
        };
        let verdicts = [file, exclusion, progress, starvation, remainder];
        if previous.replace(verdicts) == Some(verdicts) {
            continue;
        }
        let mut cells = vec![faults(grade, file, threads)?];
        for method in trial::METHODS {
            cells.push(trial::conclude(method, file, threads.parse()?)?);
        }
        let name = file.trim_end_matches(".rs");
        let count = if threads == "2" {
            String::new()
        } else {
            format!(", {threads} threads")
        };
        println!("| `{name}`{count} | {} |", cells.join(" | "));
    }
    Ok(())
}

fn faults(grade: &str, file: &str, threads: &str) -> Result<String> {
    let output = Command::new(grade)
        .args([
            "check",
            "--exercise=lock",
            "--format=json",
            "--no-real-threads",
        ])
        .args(["--threads", threads])
        .arg(Path::new(CASES).join(file))
        .output()
        .with_context(|| format!("cannot run {grade}"))?;
    let document: Value = serde_json::from_slice(&output.stdout)
        .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())?;
    let report = &document["reports"][0];
    ensure!(report["error"].is_null(), "{file}: {}", report["error"]);
    let checks = report["checks"].as_array().context("no checks")?;
    let fails = |id: &str| (checks.iter()).any(|it| it["id"] == id && it["verdict"] == "fail");
    let faults = FAULTS.iter().filter(|(id, _)| fails(id));
    let faults: Vec<_> = faults.map(|(_, fault)| *fault).collect();
    Ok(if faults.is_empty() {
        "correct".into()
    } else {
        faults.join(", ")
    })
}
