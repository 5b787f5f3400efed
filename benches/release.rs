//! Times `grade` beside the first release, in one run. It prints a Markdown table, and fails if a goal
//! is missed.
//!
//! `cargo bench --bench release -- --release-binary PATH`. It needs GNU `time`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use dijkstra_grade::report::Status;

use self::shared::options::Common;
use self::speed::measure::{Cost, Meter, answers, case, evidence, table};
use self::trust::driver::{self, CRITERIA, Driver};

pub mod shared {
    pub mod options;
}

pub mod speed {
    pub mod measure;
}

#[path = "../grader-tests/trust"]
pub mod trust {
    pub mod driver;
}

/// Code that counts, its exercise, and how many times as little processor time it is to take.
const COUNTERS: [(&str, &str, f64); 4] = [
    ("counters/semaphore_with_ring", "semaphore-queue", 10.0),
    ("counters/footman_counts_meals", "dining-philosophers", 5.0),
    ("speed/queue_only_grows", "lock", 5.0),
    ("speed/spins_a_million_rounds", "lock", 5.0),
];
const FIVE_THREADS_SPEEDUP: f64 = 2.0;
const FIVE_THREADS_MEGABYTES: f64 = 400.0;
/// How many times as long the median reference solution may take, as it is judged on more set-ups.
const REFERENCE_SLOWDOWN: f64 = 1.25;

#[derive(Parser)]
struct Arguments {
    /// The `grade` binary of the first release
    #[arg(long, value_name = "PATH", default_value = "grade")]
    release_binary: PathBuf,
    #[command(flatten)]
    common: Common,
}

/// The release and this version, in that order.
struct Pair([Meter; 2]);

impl Pair {
    /// One run of each, with the evidence of this version.
    fn grade(&self, file: &Path, exercise: &str, flags: &[&str]) -> Result<([Cost; 2], String)> {
        let flags = [&["--no-real-threads", "--no-cache"], flags].concat();
        let (old, _) = self.0[0].grade(file, exercise, &flags)?;
        let (new, report) = self.0[1].grade(file, exercise, &flags)?;
        Ok(([old, new], evidence(&report)))
    }

    /// With default settings. None unless both pass it, as the release does not where an exercise is new.
    fn passing_seconds(&self, file: &Path, exercise: &str) -> Result<Option<[f64; 2]>> {
        let mut seconds = [0.0; 2];
        for (meter, seconds) in self.0.iter().zip(&mut seconds) {
            let mut command = meter.driver.command("check", file, exercise);
            let (cost, output) = meter.once(command.arg("--no-cache"))?;
            if !driver::report(&output).is_ok_and(|report| report.status == Status::Passed) {
                return Ok(None);
            }
            *seconds = cost.seconds;
        }
        Ok(Some(seconds))
    }
}

/// Prints a row, and returns whether its goal is met.
fn row(name: &str, [old, new]: [f64; 2], goal: f64) -> bool {
    println!(
        "| {name} | {old:.2} s | {new:.2} s | {:.2} | {goal} |",
        old / new
    );
    old / new >= goal
}

fn references(pair: &Pair) -> Result<bool> {
    let mut times = Vec::new();
    for (file, exercise) in answers("reference")? {
        times.extend(pair.passing_seconds(&file, &exercise)?);
    }
    let name = format!("The median of {} reference solutions", times.len());
    let median = |side: usize| {
        times.sort_by(|a, b| a[side].total_cmp(&b[side]));
        times[times.len() / 2][side]
    };
    Ok(row(&name, [0, 1].map(median), 1.0 / REFERENCE_SLOWDOWN))
}

fn five_threads(pair: &Pair) -> Result<bool> {
    let flags = ["--threads=5", "--max-states=20000000"];
    let (costs, evidence) = pair.grade(&case("criteria/filter"), CRITERIA, &flags)?;
    let [old, new] = costs.map(|it| it.megabytes);
    let name = format!("Filter lock at 5 threads, {evidence}, in {old:.0} and {new:.0} MB");
    let is_fast = row(&name, costs.map(|it| it.seconds), FIVE_THREADS_SPEEDUP);
    Ok(is_fast && new <= FIVE_THREADS_MEGABYTES && evidence == "exhaustive")
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let new = arguments.common.driver()?;
    let drivers = [Driver::new(Some(&arguments.release_binary))?, new];
    let pair = Pair(drivers.map(|driver| Meter { driver }));
    // The first run of each builds its stand-in for `std`.
    pair.passing_seconds(&case("criteria/ticket"), "lock")?
        .context("both binaries must pass the ticket lock: is --release-binary right?")?;

    table(
        "Beside the first release",
        &["Submission", "Release", "Now", "Times as fast", "Goal"],
    );
    let mut all_met = true;
    for (name, exercise, goal) in COUNTERS {
        let (costs, _) = pair.grade(&case(name), exercise, &[])?;
        all_met &= row(
            &format!("`{name}.rs`"),
            costs.map(|it| it.processor_seconds),
            goal,
        );
    }
    all_met &= five_threads(&pair)?;
    all_met &= references(&pair)?;
    ensure!(all_met, "a goal is missed");
    Ok(())
}
