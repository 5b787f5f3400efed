//! Adds a tally, a log or a print to the references and the known-wrong files, or renames what they
//! declare, and demands the same verdicts. See docs/trust.md.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use clap::Parser;
use rayon::iter::{ParallelBridge, ParallelIterator};

use self::shared::edits::{Tally, keep};
use self::shared::options::Common;
use self::trust::metamorphic::{self, Change, Comparer, Effect, Variant};

pub mod shared {
    pub mod edits;
    pub mod options;
}

#[path = "../grader-tests/trust"]
pub mod trust {
    pub mod driver;
    pub mod metamorphic;
}

#[derive(Parser)]
struct Arguments {
    /// Try this many, drawn by the seed. The default takes about three minutes on two cores
    #[arg(long, default_value_t = 150)]
    variants: usize,
    /// Try every variant, which takes hours
    #[arg(long, conflicts_with = "variants")]
    all: bool,
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Only the variants whose names contain one of these, such as `monitor.` or `log-in-local`
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    only: Vec<String>,
    #[command(flatten)]
    common: Common,
}

/// The columns of the table.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    RuledOut,
    Same,
    Sampled,
    Undecided,
    Changed,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let driver = arguments.common.driver()?;
    let mut variants = metamorphic::variants(arguments.seed)?;
    if !arguments.only.is_empty() {
        variants.retain(|it| arguments.only.iter().any(|text| it.name().contains(text)));
    }
    ensure!(!variants.is_empty(), "no variant has such a name");

    let limit = (!arguments.all).then_some(arguments.variants);
    let comparer = Comparer::new(&driver);
    let chosen = variants
        .iter()
        .enumerate()
        .take(limit.unwrap_or(usize::MAX));
    let outcomes: HashMap<usize, Outcome> = (chosen.par_bridge())
        .map(|(index, variant)| Ok((index, outcome(&comparer, variant)?)))
        .collect::<Result<_>>()?;
    let tally = Tally::of(&variants, limit, |index, it| {
        Ok((it.change.to_string(), outcomes[&index]))
    })?;
    let columns = [
        ("Ruled out", Outcome::RuledOut),
        ("Same", Outcome::Same),
        ("Same, now `sampled`", Outcome::Sampled),
        ("Undecided", Outcome::Undecided),
        ("Changed", Outcome::Changed),
    ];
    tally.print(Change::all().map(|it| it.to_string()), &columns);
    ensure!(
        !tally.has(Outcome::Undecided) && !tally.has(Outcome::Changed),
        "some verdicts did not stay the same"
    );
    Ok(())
}

/// Unless all stays the same, it also writes the variant to a file and says where that is.
fn outcome(comparer: &Comparer, variant: &Variant) -> Result<Outcome> {
    if variant.ruled_out {
        return Ok(Outcome::RuledOut);
    }
    let (outcome, remark) = match comparer.effect(variant)? {
        Effect::Same => return Ok(Outcome::Same),
        Effect::Sampled => (Outcome::Sampled, "now sampled".into()),
        Effect::Undecided(what) => (Outcome::Undecided, format!("UNDECIDED: {what}")),
        Effect::Changed(what) => (Outcome::Changed, format!("CHANGED: {what}")),
    };
    keep("variants", &variant.name(), &variant.source, &remark)?;
    Ok(outcome)
}
