//! Grades mutants of the reference solutions, and replays every witness. See docs/trust.md.

use anyhow::{Result, ensure};
use clap::Parser;

use self::shared::edits::{Tally, keep};
use self::shared::options::Common;
use self::trust::mutation::{self, Fate, Kind};

pub mod shared {
    pub mod edits;
    pub mod options;
}

#[path = "../grader-tests/trust"]
pub mod trust {
    pub mod driver;
    pub mod mutation;
}

#[derive(Parser)]
struct Arguments {
    /// Try this many, drawn by the seed. The default takes about three minutes on two cores
    #[arg(long, default_value_t = 200)]
    mutants: usize,
    /// Try them all, which takes hours
    #[arg(long, conflicts_with = "mutants")]
    all: bool,
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Only the mutants of this exercise
    #[arg(long, value_name = "ID")]
    exercise: Option<String>,
    /// Only these kinds of edit, as the table names them
    #[arg(long, value_name = "KIND", value_delimiter = ',')]
    edits: Vec<String>,
    /// Name each mutant that passes, to judge whether it is really correct
    #[arg(long)]
    survivors: bool,
    #[command(flatten)]
    common: Common,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    arguments.common.require_bench();
    let mut mutants = mutation::mutants(arguments.seed)?;
    mutants.retain(|it| arguments.exercise.iter().all(|id| *id == it.exercise));
    if !arguments.edits.is_empty() {
        let known = Kind::ALL.map(|kind| format!("{kind:?}"));
        for name in &arguments.edits {
            ensure!(
                known.contains(name),
                "`{name}` is none of {}",
                known.join(", ")
            );
        }
        mutants.retain(|it| arguments.edits.contains(&format!("{:?}", it.kind)));
    }
    ensure!(
        !mutants.is_empty(),
        "no reference solution in Rust has such a mutant"
    );

    let limit = (!arguments.all).then_some(arguments.mutants);
    let tally = Tally::in_parallel(&mutants, limit, |index, mutant| {
        let fate = mutant.fate(&arguments.common.driver()?);
        let remark = match &fate {
            Err(error) => Some(format!("NOT BACKED UP: {error:#}")),
            Ok(Fate::Passes) if arguments.survivors => Some("passes".into()),
            Ok(_) => None,
        };
        if let Some(remark) = remark {
            let name = format!("mutant-{}-{index}", arguments.seed);
            let remark = format!("({}) {remark}", mutant.describe());
            keep("mutants", &name, &mutant.source, &remark)?;
        }
        Ok((format!("{:?}", mutant.kind), fate.ok()))
    })?;
    let columns = [
        ("Does not compile", Some(Fate::DoesNotCompile)),
        ("Fails, and replays", Some(Fate::FailsAndReplays)),
        ("Fails, with no schedule", Some(Fate::FailsWithoutSchedule)),
        ("Passes", Some(Fate::Passes)),
        ("Not backed up", None),
    ];
    tally.print(Kind::ALL.iter().map(|it| format!("{it:?}")), &columns);
    ensure!(!tally.has(None), "some verdicts are not backed up");
    Ok(())
}
