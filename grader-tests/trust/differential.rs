//! Sets the engine's verdicts on generated programs beside those of the naive checker.

use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};
use dijkstra_grade::model::CheckId;
use dijkstra_grade::report::{Evidence, Report, Verdict};

use super::driver::{CRITERIA, Driver};
use super::naive::{self, Judgement, Verdicts};
use super::programs::Program;
use super::programs::generate::Generator;
use super::programs::rust::{self, Style};

/// Distinct programs that the naive checker can judge. The engine has no say in the choice.
pub fn programs(seed: u64) -> impl Iterator<Item = (Program, Judgement)> {
    let mut seen = HashSet::new();
    Generator::new(seed)
        .filter(move |program| seen.insert(program.clone()))
        .filter_map(|program| naive::judge(&program).map(|judgement| (program, judgement)))
}

pub fn grade(driver: &Driver, program: &Program, style: Style, flags: &[&str]) -> Result<Report> {
    let file = driver.write("generated.rs", &rust::print(program, style))?;
    let threads = program.threads.to_string();
    driver.check(&file, CRITERIA, &[&["--threads", &threads], flags].concat())
}

/// The programs are finite and small, so it is an error if a pass is less than a proof.
pub fn verdicts(report: &Report) -> Result<Verdicts> {
    if let Some(error) = &report.error {
        bail!("not judged: {}", error.failure.message);
    }
    ensure!(!report.needs_review, "needs review: {:?}", report.notes);
    let check = |id| report.check(id).with_context(|| format!("no check {id:?}"));
    let holds = |id| {
        let check = check(id)?;
        match (check.verdict, check.evidence) {
            (Verdict::Pass, Some(Evidence::Exhaustive)) => Ok(true),
            (Verdict::Fail, Some(Evidence::Witness)) => Ok(false),
            _ => bail!("{id:?} is not settled: {}", check.summary),
        }
    };
    let bound = check(CheckId::BoundedWaiting)?.bound;
    ensure!(
        holds(CheckId::BoundedWaiting)? == bound.is_some(),
        "the bound {bound:?} contradicts its verdict"
    );
    Ok(Verdicts {
        mutual_exclusion: holds(CheckId::MutualExclusion)?,
        progress: holds(CheckId::Progress)?,
        starvation_freedom: holds(CheckId::StarvationFreedom)?,
        no_blocking_in_remainder: holds(CheckId::NoBlockingInRemainder)?,
        bound,
    })
}

/// For each check, its name and how many of the programs pass it.
pub fn passes(all: &[Verdicts]) -> [(&'static str, usize); 5] {
    let count = |holds: fn(&Verdicts) -> bool| all.iter().filter(|it| holds(it)).count();
    [
        ("mutual-exclusion", count(|it| it.mutual_exclusion)),
        ("progress", count(|it| it.progress)),
        ("starvation-freedom", count(|it| it.starvation_freedom)),
        (
            "no-blocking-in-remainder",
            count(|it| it.no_blocking_in_remainder),
        ),
        ("bounded-waiting", count(|it| it.bound.is_some())),
    ]
}
