//! Compares `grade` with the naive checker and with Spin on generated locks. See docs/trust.md.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use clap::Parser;

use self::shared::options::Common;
use self::shared::pan::{self, Outcome};
use self::trust::differential;
use self::trust::driver::Driver;
use self::trust::naive::Judgement;
use self::trust::programs::rust::{self, Style};
use self::trust::programs::{Program, promela};

pub mod shared {
    pub mod options;
    pub mod pan;
}

#[path = "../grader-tests/trust"]
pub mod trust {
    pub mod differential;
    pub mod driver;
    pub mod naive;
    pub mod programs;
}

#[derive(Parser)]
struct Arguments {
    #[arg(long, default_value_t = 300)]
    programs: usize,
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Compare just the programs with these numbers
    #[arg(long, value_name = "NUMBER", value_delimiter = ',')]
    only: Vec<usize>,
    /// Compare with the naive checker only
    #[arg(long)]
    no_spin: bool,
    #[command(flatten)]
    common: Common,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let driver = arguments.common.driver()?;
    let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join("disagreements");
    let (mut all, mut three_threads, mut disagreements) = (Vec::new(), 0, 0);
    let programs = differential::programs(arguments.seed).take(arguments.programs);
    for (index, (program, naive)) in programs.enumerate() {
        if !arguments.only.is_empty() && !arguments.only.contains(&index) {
            continue;
        }
        if let Err(error) = compare(&driver, &program, &naive, !arguments.no_spin) {
            fs::create_dir_all(&kept)?;
            let file = kept.join(format!("program-{}-{index}.rs", arguments.seed));
            fs::write(&file, rust::print(&program, Style::default()))?;
            fs::write(file.with_extension("pml"), promela::print(&program))?;
            println!("{}, {} threads: {error:#}", file.display(), program.threads);
            disagreements += 1;
        }
        three_threads += usize::from(program.threads == 3);
        all.push(naive.verdicts);
        if all.len() % 50 == 0 {
            eprintln!("{} programs compared", all.len());
        }
    }
    println!("\n| Check | Programs that pass | Programs that fail |\n| --- | ---: | ---: |");
    for (check, passes) in differential::passes(&all) {
        println!("| `{check}` | {passes} | {} |", all.len() - passes);
    }
    println!(
        "\n{} programs, {three_threads} of them with 3 threads; {disagreements} disagreements.",
        all.len()
    );
    ensure!(disagreements == 0, "the checkers disagree");
    Ok(())
}

/// Both `grade` and Spin are held to the naive checker, and so to each other.
fn compare(driver: &Driver, program: &Program, naive: &Judgement, with_spin: bool) -> Result<()> {
    let expected = naive.verdicts;
    let report = differential::grade(driver, program, Style::default(), &["--no-cache"])?;
    let found = differential::verdicts(&report)?;
    ensure!(
        found == expected,
        "\n  grade: {found:?}\n  naive: {expected:?}"
    );
    if !with_spin {
        return Ok(());
    }
    let verifier = pan::build(driver.folder(), &promela::print(program), &[], &["-O0"])?;
    for (claim, holds) in [
        ("exclusion", expected.mutual_exclusion),
        ("advance", expected.progress),
        ("starvation", expected.starvation_freedom),
        ("alone", naive.never_waits_alone),
    ] {
        let search = |size: [&str; 2]| {
            pan::outcome(&pan::run(
                verifier().args(["-a", "-f", "-N", claim]).args(size),
            )?)
        };
        let outcome = match search(["-m50000", "-w18"])? {
            Outcome::TooDeep => search(["-m10000000", "-w24"])?,
            outcome => outcome,
        };
        ensure!(
            outcome != Outcome::TooDeep,
            "`{claim}` is too deep for Spin"
        );
        ensure!(
            (outcome == Outcome::Holds) == holds,
            "Spin alone denies that `{claim}` is {holds}"
        );
    }
    Ok(())
}
