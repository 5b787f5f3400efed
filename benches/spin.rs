//! Times `grade` beside Spin, and beside the compiler. It prints Markdown tables.
//!
//! `cargo bench --bench spin [-- PART…]`. It needs `spin`, `cc` and GNU `time`.

use anyhow::Result;
use clap::{Parser, ValueEnum};

use self::shared::options::Common;
use self::speed::measure::Meter;
use self::speed::{alone, versus};

pub mod shared {
    pub mod options;
    pub mod pan;
}

pub mod speed {
    pub mod alone;
    pub mod measure;
    pub mod versus;
}

#[path = "../grader-tests/trust"]
pub mod trust {
    pub mod driver;
}

#[derive(Parser)]
struct Arguments {
    /// What to measure [default: everything]
    parts: Vec<Part>,
    /// Each figure beside Spin is the median of this many runs
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Locks beside Spin
    Versus,
    /// Monitors with many threads beside Spin
    Crowds,
    /// Every answer of the course beside its `rustc` step
    Course,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let meter = Meter {
        driver: arguments.common.driver()?,
    };
    let wanted = |part: &&Part| arguments.parts.is_empty() || arguments.parts.contains(part);
    for part in Part::value_variants().iter().filter(wanted) {
        match part {
            Part::Versus => versus::run(&meter, arguments.runs.into()),
            Part::Crowds => versus::crowds(&meter),
            Part::Course => alone::run(&meter),
        }?;
    }
    Ok(())
}
