//! `grade` beside Spin on the same locks.
//!
//! Spin checks mutual exclusion, and one thread's starvation freedom under weak fairness. `grade`
//! checks those for every thread, and progress, blocking in the remainder and the waiting bound too.

use std::fs;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use dijkstra_grade::model::CheckId;
use dijkstra_grade::report::{Report, Verdict};

use super::measure::{Cost, Meter, evidence, table};
use crate::shared::pan::{self, Outcome};
use crate::trust::driver::{CRITERIA, repository};

/// A folder of cases, a lock in it and the number of threads. The last one sleeps.
const CASES: [(&str, &str, usize); 7] = [
    ("criteria", "peterson", 2),
    ("criteria", "dekker", 2),
    ("criteria", "bounded_test_and_set", 3),
    ("criteria", "bakery", 3),
    ("criteria", "filter", 3),
    ("criteria", "filter", 4),
    ("speed", "morris", 4),
];

pub fn run(meter: &Meter, runs: usize) -> Result<()> {
    let (mut totals, mut searches) = (Vec::new(), Vec::new());
    for (folder, name, threads) in CASES {
        eprintln!("{name}, {threads} threads");
        let file = repository(&format!("grader-tests/cases/{folder}/{name}.rs"));
        let count = threads.to_string();
        let afresh = ["--no-real-threads", "--threads", &count, "--no-cache"];
        let cached = &afresh[..3];
        meter.warm(&file)?;
        let (_, report) = meter.grade(&file, CRITERIA, cached)?;
        for id in [CheckId::MutualExclusion, CheckId::StarvationFreedom] {
            let passes = report
                .check(id)
                .is_some_and(|it| it.verdict == Verdict::Pass);
            ensure!(passes, "grade does not pass {name} on {id:?}");
        }

        let mut model = format!("#define N {threads}\n");
        let mut case = format!("`{name}`, {threads} threads");
        if name == "bakery" {
            let cap = ticket_cap(&report).context("the report names no cap on tickets")?;
            model += &format!("#define CAP {cap}\n");
            case += &format!(", tickets ≤ {cap}");
        }
        for part in [name, "cycle"] {
            model += &fs::read_to_string(repository(&format!("benches/speed/{part}.pml")))?;
        }
        // The search for a cycle visits every state, so it checks the assertion as well.
        let both = Spin::new(meter, &model, true)?;
        let safety = Spin::new(meter, &model, false)?;
        // They take turns, since a machine's speed drifts by more than the differences of interest.
        let round = |_| {
            let (spin_total, spin_search) = both.time()?;
            Ok([
                meter.grade(&file, CRITERIA, &afresh)?.0,
                meter.grade(&file, CRITERIA, cached)?.0,
                meter.grade(&file, "lock", &afresh)?.0,
                spin_total,
                spin_search,
                safety.time()?.0,
            ])
        };
        let rounds = (0..runs).map(round).collect::<Result<_>>()?;
        let [total, search, lock, spin_total, spin_search, safety_total] = medians(rounds);
        let (one, apart) = (
            spin_total.seconds,
            spin_total.seconds + safety_total.seconds,
        );
        totals.push(format!(
            "| {case} | {one:.2} s | {apart:.2} s | {:.2} s | {:.2} s | {:.1} ({:.1}) | {:.1} ({:.1}) |",
            total.seconds,
            lock.seconds,
            one / total.seconds,
            one / lock.seconds,
            apart / total.seconds,
            apart / lock.seconds,
        ));
        searches.push(format!(
            "| {case} | {} | {:.3} s | {:.0} MB | {:.3} s | {:.0} MB | {} | {:.1} |",
            safety.states,
            spin_search.seconds,
            spin_search.megabytes,
            search.seconds,
            search.megabytes,
            evidence(&report),
            spin_search.seconds / search.seconds,
        ));
    }
    table(
        "From source to verdict (ratios in brackets are for the exercise `lock`)",
        &[
            "Lock",
            "Spin, one verifier",
            "Spin, safety apart",
            "grade, five checks",
            "grade, `lock`",
            "Ratio, one verifier",
            "Ratio, safety apart",
        ],
    );
    println!("{}", totals.join("\n"));
    table(
        "Search only (`pan` alone; `grade` with the compiled file in its cache)",
        &[
            "Lock",
            "Spin's states",
            "Spin",
            "Memory",
            "grade",
            "Memory",
            "Evidence",
            "Ratio",
        ],
    );
    println!("{}", searches.join("\n"));
    Ok(())
}

/// Monitors with many threads, which end. Spin checks their assertions, one of which is that nobody is left
/// asleep. It takes so long that each is timed once.
pub fn crowds(meter: &Meter) -> Result<()> {
    let read = |name: &str| fs::read_to_string(repository(&format!("benches/speed/{name}.pml")));
    let columns = [
        "Monitor",
        "Spin's states",
        "Spin",
        "Memory",
        "grade",
        "Memory",
        "Evidence",
        "Ratio",
    ];
    table(
        "Monitors with many threads, from source to verdict",
        &columns,
    );
    for (exercise, threads) in [("h2o", 9), ("h2o", 12), ("river-crossing", 12)] {
        let file = repository(&format!("reference/{exercise}/monitor.rs"));
        let flags = [
            "--no-real-threads",
            "--no-cache",
            "--threads",
            &threads.to_string(),
        ];
        // The first run also compiles the problem.
        meter.grade(&file, exercise, &flags[..2])?;
        let (own, report) = meter.grade(&file, exercise, &flags)?;
        let model = read("meeting")?.replace("/* PROBLEM */", &read(exercise)?);
        let model = format!("#define N {threads}\n{model}");
        let spin = Spin::new(meter, &model, false)?;
        let (theirs, _) = spin.time()?;
        println!(
            "| `{exercise}`, {threads} threads | {} | {:.2} s | {:.0} MB | {:.2} s | {:.0} MB | {} | {:.1} |",
            spin.states,
            theirs.seconds,
            theirs.megabytes,
            own.seconds,
            own.megabytes,
            evidence(&report),
            theirs.seconds / own.seconds,
        );
    }
    Ok(())
}

/// The median of each column, by the clock.
fn medians<const N: usize>(mut rounds: Vec<[Cost; N]>) -> [Cost; N] {
    std::array::from_fn(|at| {
        rounds.sort_by(|a, b| a[at].seconds.total_cmp(&b[at].seconds));
        rounds[rounds.len() / 2][at]
    })
}

fn ticket_cap(report: &Report) -> Option<u32> {
    let mut limits = report.check(CheckId::MutualExclusion)?.limits.iter();
    limits.find_map(|limit| {
        limit
            .strip_prefix("number ≤ ")?
            .split(',')
            .next()?
            .parse()
            .ok()
    })
}

/// One of Spin's verifiers for a model.
struct Spin<'a> {
    meter: &'a Meter,
    model: &'a str,
    liveness: bool,
    /// The options that size its stack and hash table.
    size: [String; 2],
    states: u64,
}

impl<'a> Spin<'a> {
    /// Sizes it by a trial run, which is not counted.
    fn new(meter: &'a Meter, model: &'a str, liveness: bool) -> Result<Self> {
        let mut spin = Self {
            meter,
            model,
            liveness,
            size: ["-m20000000", "-w24"].map(String::from),
            states: 0,
        };
        let trial = pan::run(&mut spin.build()?)?;
        let text = String::from_utf8_lossy(&trial.stdout);
        let depth = text
            .split_once("depth reached ")
            .and_then(|(_, rest)| rest.split(',').next());
        let states = text
            .lines()
            .find_map(|line| line.split_once(" states, stored"));
        let (depth, (states, _)) = depth
            .zip(states)
            .with_context(|| format!("pan printed {text}"))?;
        spin.states = states.trim().parse::<f64>()? as u64;
        spin.size = [
            format!("-m{}", depth.parse::<u64>()? + 100),
            format!("-w{}", (spin.states.ilog2() + 2).max(10)),
        ];
        Ok(spin)
    }

    /// Generates and compiles the verifier, and returns the command that searches.
    fn build(&self) -> Result<Command> {
        let (defines, cc, mode): (&[_], &[_], &[_]) = match self.liveness {
            true => (&["-DLIVE"], &["-O2"], &["-a", "-f"]),
            false => (&[], &["-O2", "-DSAFETY"], &["-E"]),
        };
        let mut verifier = pan::build(self.meter.driver.folder(), self.model, defines, cc)?();
        verifier.args(mode).args(&self.size);
        Ok(verifier)
    }

    /// The cost from source to verdict, and that of the search alone.
    fn time(&self) -> Result<(Cost, Cost)> {
        let start = Instant::now();
        let verifier = self.build()?;
        let building = start.elapsed().as_secs_f64();
        let (search, output) = self.meter.once(&verifier)?;
        ensure!(
            pan::outcome(&output)? == Outcome::Holds,
            "Spin does not pass the model:\n{}",
            String::from_utf8_lossy(&output.stdout)
        );
        let seconds = building + search.seconds;
        Ok((Cost { seconds, ..search }, search))
    }
}
