//! Runs Peterson's lock with and without fences on this machine's real threads.
//!
//! `cargo bench --bench hardware`. It needs two idle cores. It fails only if the fenced lock overlaps,
//! since not seeing a reordering proves nothing.

use anyhow::{Context, Result, ensure};
use clap::Parser;

use self::shared::options::Common;
use self::trust::driver::{self, repository};

pub mod shared {
    pub mod options;
}

#[path = "../grader-tests/trust"]
pub mod trust {
    pub mod driver;
}

#[derive(Parser)]
struct Arguments {
    /// Runs of `grade check` for each file, each with its own seed
    #[arg(long, default_value_t = 10)]
    runs: u64,
    #[command(flatten)]
    common: Common,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let driver = arguments.common.driver()?;
    println!("| Lock | Runs with an overlap | Entries | Overlaps | Lost updates |");
    println!("| --- | ---: | ---: | ---: | ---: |");
    for (name, correct) in [("peterson_relaxed.rs", false), ("peterson_fenced.rs", true)] {
        let file = repository("grader-tests/cases/memory").join(name);
        let (mut caught, mut entries, mut overlaps, mut lost_updates) = (0, 0, 0, 0);
        for seed in 0..arguments.runs {
            let mut command = driver.command("check", &file, "lock");
            let report = driver::report(&command.arg(format!("--seed={seed}")).output()?)?;
            let real = report.real_threads.context("real threads did not run")?;
            ensure!(real.cpus > 1, "one processor cannot show a reordering");
            caught += u64::from(real.overlaps > 0);
            entries += real.entries;
            overlaps += real.overlaps;
            lost_updates += real.lost_updates;
        }
        let runs = arguments.runs;
        println!("| `{name}` | {caught} of {runs} | {entries} | {overlaps} | {lost_updates} |");
        ensure!(
            !correct || overlaps + lost_updates == 0,
            "a correct lock failed"
        );
    }
    Ok(())
}
