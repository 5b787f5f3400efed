//! Times each built-in problem beside a copy of it in a pack. It prints a Markdown table, and fails if the
//! goal is missed.
//!
//! `cargo bench --bench problems`. It needs GNU `time`.

use std::fs;

use anyhow::{Result, ensure};
use clap::Parser;
use dijkstra_grade::Catalog;
use dijkstra_grade::exercise::{MANIFEST, PROBLEM, README, STARTER};

use self::shared::options::Common;
use self::speed::measure::{Meter, answers, table};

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

/// How many times as long a problem may take in a pack.
const SLOWDOWN: f64 = 1.2;
const FLAGS: &[&str] = &["--no-real-threads", "--no-cache"];

#[derive(Parser)]
struct Arguments {
    /// Of these runs of each file, the fastest counts. The first also compiles the problem
    #[arg(long, default_value_t = 3)]
    runs: usize,
    #[command(flatten)]
    common: Common,
}

/// The processor time for an exercise's references, built in and from a pack.
fn side_by_side(arguments: &Arguments, id: &str) -> Result<[f64; 2]> {
    let drivers = [arguments.common.driver()?, arguments.common.driver()?];
    let copy = drivers[1].folder().join("pack/exercises").join(id);
    fs::create_dir_all(&copy)?;
    for name in [MANIFEST, README, STARTER] {
        fs::write(copy.join(name), Catalog::built_in_file(id, name)?)?;
    }
    // An exact copy would be taken for the built-in problem.
    let problem = Catalog::built_in_file(id, PROBLEM)?;
    fs::write(copy.join(PROBLEM), [problem, b"// A copy.\n"].concat())?;

    let meters = drivers.map(|driver| Meter { driver });
    let mut totals = [0.0; 2];
    for (file, _) in answers("reference")?.iter().filter(|it| it.1 == id) {
        let (mut fastest, mut checks) = ([f64::MAX; 2], [None, None]);
        for side in [0, 1].repeat(arguments.runs) {
            let (cost, report) = meters[side].grade(file, id, FLAGS)?;
            fastest[side] = fastest[side].min(cost.processor_seconds);
            checks[side] = Some(serde_json::to_value(report.checks)?);
        }
        ensure!(
            checks[0] == checks[1],
            "{} is judged otherwise in a pack",
            file.display()
        );
        totals = [0, 1].map(|side| totals[side] + fastest[side]);
    }
    Ok(totals)
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    table(
        "A problem in a pack",
        &["Problem", "Built in", "In a pack", "Ratio"],
    );
    let mut worst: f64 = 0.0;
    for exercise in Catalog::load(None)?.all() {
        if exercise.problem_file.is_none() && Catalog::built_in_file(&exercise.id, PROBLEM).is_ok()
        {
            let [built_in, in_pack] = side_by_side(&arguments, &exercise.id)?;
            let (name, ratio) = (&exercise.problem, in_pack / built_in);
            println!("| `{name}` | {built_in:.2} s | {in_pack:.2} s | {ratio:.2} |");
            worst = worst.max(ratio);
        }
    }
    ensure!(
        worst <= SLOWDOWN,
        "a problem takes {worst:.2} times as long in a pack"
    );
    Ok(())
}
