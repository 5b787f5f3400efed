//! Times `grade` beside the last release, and holds two very large submissions to a plain one. It prints
//! Markdown tables, and fails if a goal is missed. docs/benchmarks.md has the method.
//!
//! `cargo bench --bench release -- --release-binary PATH`. It needs GNU `time`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use dijkstra_grade::model::FailureKind;
use dijkstra_grade::report::{Report, Status};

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

const RELEASE: &str = "1fc8659";
/// Code that counts, and its exercise.
const COUNTERS: [(&str, &str); 4] = [
    ("counters/semaphore_with_ring", "semaphore-queue"),
    ("counters/footman_counts_meals", "dining-philosophers"),
    ("speed/queue_only_grows", "lock"),
    ("speed/spins_a_million_rounds", "lock"),
];
/// Noise only adds time, so the fastest of this many runs counts.
const ROUNDS: usize = 3;
/// The most that this build may take, as a multiple of the release, and still be level. The tenth is for noise.
const LEVEL: f64 = 1.1;
/// How many plain checks of Peterson's lock an answer or a refusal may cost, however much the file does.
const MOST_PLAIN_CHECKS: f64 = 20.0;
const MOST_MEGABYTES: f64 = 2048.0;
const AFRESH: [&str; 2] = ["--no-real-threads", "--no-cache"];

#[derive(Parser)]
struct Arguments {
    /// The `grade` binary of the last release
    #[arg(long, value_name = "PATH", default_value = "grade")]
    release_binary: PathBuf,
    #[command(flatten)]
    common: Common,
}

type Run = (Cost, Report);

/// One run of `grade check`, whether or not it judges the file.
fn check(meter: &Meter, file: &Path, exercise: &str, flags: &[&str]) -> Result<Run> {
    let (cost, output) = meter.once(meter.driver.command("check", file, exercise).args(flags))?;
    let report = driver::report(&output).with_context(|| file.display().to_string())?;
    Ok((cost, report))
}

/// The fastest run of each contender. They take turns, so that a drift of the machine falls on all alike.
fn in_turns<C, const N: usize>(
    contenders: &[C; N],
    run: impl Fn(&C) -> Result<Run>,
) -> Result<[Run; N]> {
    let mut runs = [const { Vec::new() }; N];
    for _ in 0..ROUNDS {
        for (contender, runs) in contenders.iter().zip(&mut runs) {
            runs.push(run(contender)?);
        }
    }
    Ok(runs.map(|mut runs| {
        runs.sort_by(|a, b| a.0.processor_seconds.total_cmp(&b.0.processor_seconds));
        runs.swap_remove(0)
    }))
}

/// Prints a row, and returns whether its goal is met.
fn row(name: &str, unit: &str, [base, own]: [f64; 2], goal: f64) -> bool {
    let ratio = own / base;
    let digits = if base < 100.0 { 2 } else { 0 };
    let missed = if ratio <= goal { "" } else { ", MISSED" };
    println!(
        "| {name} | {base:.digits$} {unit} | {own:.digits$} {unit} | {ratio:.2} | ≤ {goal}{missed} |"
    );
    ratio <= goal
}

/// `builds` are the release and this build, here and below.
fn counters(builds: &[Meter; 2]) -> Result<bool> {
    let mut all_met = true;
    for (name, exercise) in COUNTERS {
        let runs = in_turns(builds, |it| it.grade(&case(name), exercise, &AFRESH))?;
        let seconds = runs.map(|(cost, _)| cost.processor_seconds);
        all_met &= row(&format!("`{name}.rs`"), "s", seconds, LEVEL);
    }
    Ok(all_met)
}

fn five_threads(builds: &[Meter; 2]) -> Result<bool> {
    let flags = [AFRESH, ["--threads=5", "--max-states=20000000"]].concat();
    let file = case("criteria/filter");
    let [(old, _), (new, report)] = in_turns(builds, |it| it.grade(&file, CRITERIA, &flags))?;
    let evidence = evidence(&report);
    let name = format!("The filter lock at 5 threads, `{evidence}`");
    let is_fast = row(&name, "s", [old, new].map(|it| it.processor_seconds), LEVEL);
    let is_small = row("Its memory", "MB", [old, new].map(|it| it.megabytes), LEVEL);
    Ok(is_fast && is_small && evidence == "exhaustive")
}

/// With default settings. The median evens out noise, so each file is graded once.
fn references(builds: &[Meter; 2]) -> Result<bool> {
    let mut times = Vec::new();
    let mut last_exercise = String::new();
    for (file, exercise) in answers("reference")? {
        let passes = |meter, flags: &[&str]| {
            let (cost, report) = check(meter, &file, &exercise, flags)?;
            ensure!(report.status == Status::Passed, "{} fails", file.display());
            Ok(cost.processor_seconds)
        };
        if exercise != last_exercise {
            // The first run also compiles the exercise's problem. Its result is that of the next.
            let _ = builds.each_ref().map(|meter| passes(meter, &AFRESH));
            last_exercise.clone_from(&exercise);
        }
        let [old, new] = builds.each_ref().map(|it| passes(it, &["--no-cache"]));
        let new = new?;
        // The release does not know an exercise that is new.
        times.extend(old.map(|old| [old, new]));
    }
    let name = format!("The median of {} reference solutions", times.len());
    let median = |side: usize| {
        times.sort_by(|a, b| a[side].total_cmp(&b[side]));
        times[times.len() / 2][side]
    };
    Ok(row(&name, "s", [0, 1].map(median), LEVEL))
}

/// Work that decides nothing must cost little, up to a limit past which the file is refused.
fn large_submissions(meter: &Meter) -> Result<bool> {
    let files = [
        "criteria/peterson",
        "speed/writes_a_thousand_atomics",
        "speed/stores_to_a_million_atomics",
    ];
    let [plain, thousand, million] = in_turns(&files, |name| {
        check(meter, &case(name), "peterson", &AFRESH)
    })?;
    let is_cheap = |name: &str, cost: Cost| {
        let name = format!("{name}, in {:.0} MB", cost.megabytes);
        let seconds = [plain.0, cost].map(|it| it.processor_seconds);
        row(&name, "s", seconds, MOST_PLAIN_CHECKS) && cost.megabytes <= MOST_MEGABYTES
    };
    let passed = format!("Writes 1,000 atomics, `{}`", evidence(&thousand.1));
    let all_met = is_cheap(&passed, thousand.0)
        & is_cheap("Stores to 20,000 of a million atomics", million.0);
    ensure!(
        thousand.1.status == Status::Passed,
        "the lock that writes 1,000 atomics does not pass"
    );
    let error = million.1.error.map(|it| it.failure.kind);
    ensure!(
        matches!(error, Some(FailureKind::Unsupported | FailureKind::Memory)),
        "the lock with a million atomics is not refused at a limit: its error is {error:?}"
    );
    Ok(all_met)
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let new = arguments.common.driver()?;
    let drivers = [Driver::new(Some(&arguments.release_binary))?, new];
    let builds = drivers.map(|driver| Meter { driver });
    for meter in &builds {
        let warmed = meter.warm(&case("criteria/ticket"));
        warmed.context("both binaries must grade the ticket lock: is --release-binary right?")?;
    }

    let release = format!("`{RELEASE}`");
    table(
        "Beside the last release",
        &["Submission", &release, "This build", "Ratio", "Goal"],
    );
    let is_level = counters(&builds)? & five_threads(&builds)? & references(&builds)?;
    table(
        "Beside a plain check of Peterson's lock",
        &["Entry code", "Plain", "This file", "Ratio", "Goal"],
    );
    let is_bounded = large_submissions(&builds[1])?;
    ensure!(is_level && is_bounded, "a goal is missed");
    Ok(())
}
