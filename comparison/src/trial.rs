//! One lock under one tool, in a process of its own, since the tools report by panicking.
//!
//! The budgets count executions, so the results do not depend on the machine. The clock is a guard.

use std::process::{self, Command};
use std::time::Duration;
use std::{env, panic, thread};

use anyhow::{Context, Result, bail};
use shuttle::scheduler::{PctScheduler, RandomScheduler};
use shuttle::{Config, FailurePersistence, MaxSteps, Runner};

use crate::{tools, workload};

pub const METHODS: [&str; 4] = ["loom", "loom, fenced", "shuttle, random", "shuttle, PCT"];

const ROUNDS: usize = 2;
const LOOM_PREEMPTIONS: usize = 3;
const LOOM_EXECUTIONS: usize = 20_000;
const SHUTTLE_EXECUTIONS: usize = 2_000;
const PCT_DEPTH: usize = 3;
/// Enough for a loop that gives up after a thousand rounds.
const STEPS: usize = 10_000;
const TIME_LIMIT: Duration = Duration::from_secs(60);

/// What the tool concludes with every thread contending or, failing that, with thread 0 at rest.
pub fn conclude(method: &str, file: &str, threads: usize) -> Result<String> {
    for first in [ROUNDS, 0] {
        let rounds = (0..threads).map(|me| if me == 0 { first } else { ROUNDS }.to_string());
        let mut command = Command::new(env::current_exe()?);
        let output = command
            .args(["--trial", method, file])
            .args(rounds)
            .output()?;
        let finding = String::from_utf8(output.stdout)?;
        if !output.status.success() {
            bail!(
                "{method} on {file}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
        } else if !finding.is_empty() {
            return Ok(finding);
        }
    }
    Ok("nothing".into())
}

/// The child's side. It prints the tool's first finding, if any.
pub fn run(method: &str, file: &str, rounds: Vec<usize>) -> Result<()> {
    let case = match method {
        "loom" => tools::loom::case(file),
        "loom, fenced" => tools::fenced_loom::case(file),
        _ => tools::shuttle::case(file),
    };
    let case = case.with_context(|| format!("there is no case {file}"))?;
    let test = move || case(&rounds);
    thread::spawn(|| {
        thread::sleep(TIME_LIMIT);
        finish("out of time");
    });
    panic::set_hook(Box::new(|panic| {
        let message = panic.to_string();
        if message.contains(workload::OVERLAP) {
            finish("overlap");
        } else if message.contains("maximum number of branches") || message.contains("max_steps") {
            finish("step limit");
        }
        eprintln!("{message}");
        process::exit(1);
    }));

    let mut config = Config::new();
    config.max_steps = MaxSteps::FailAfter(STEPS);
    config.failure_persistence = FailurePersistence::None;
    config.silence_warnings = true;
    match method {
        "shuttle, random" => {
            Runner::new(
                RandomScheduler::new_from_seed(0, SHUTTLE_EXECUTIONS),
                config,
            )
            .run(test);
        }
        "shuttle, PCT" => {
            let scheduler = PctScheduler::new_from_seed(0, PCT_DEPTH, SHUTTLE_EXECUTIONS);
            Runner::new(scheduler, config).run(test);
        }
        _ => {
            let mut model = loom::model::Builder::new();
            model.preemption_bound = Some(LOOM_PREEMPTIONS);
            model.max_branches = STEPS;
            model.max_permutations = Some(LOOM_EXECUTIONS);
            model.checkpoint_interval = LOOM_EXECUTIONS;
            model.check(test);
        }
    }
    Ok(())
}

fn finish(finding: &str) -> ! {
    print!("{finding}");
    process::exit(0)
}
