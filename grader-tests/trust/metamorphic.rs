//! Changes the references and the known-wrong files in ways that decide nothing: adds a tally, a log or
//! a print, or renames what they declare. A file means what it meant before, so its verdicts must stay.

mod addition;
mod protected;
mod renaming;
mod sites;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fmt, fs};

use anyhow::{Result, ensure};
use dijkstra_grade::exercise::{Catalog, Exercise};
use dijkstra_grade::report::{Check, Evidence, Report, Verdict};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

pub use self::addition::{Addition, Home, Kind};
pub use self::renaming::Renaming;
use super::driver::{Driver, repository};

/// Each has a folder of answers per exercise.
const FOLDERS: [&str; 2] = ["reference", "grader-tests/wrong"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Add(Addition),
    Rename(Renaming),
}

impl Change {
    pub fn all() -> impl Iterator<Item = Self> {
        let additions = Addition::all().map(Self::Add);
        additions.chain(Renaming::ALL.map(Self::Rename))
    }
}

impl fmt::Display for Change {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Add(addition) => addition.fmt(out),
            Self::Rename(renaming) => renaming.fmt(out),
        }
    }
}

pub struct Variant {
    pub exercise: String,
    pub original: PathBuf,
    pub change: Change,
    pub source: String,
    /// A rule of the exercise speaks of the addition, so the verdicts may change.
    pub ruled_out: bool,
}

/// What became of a file's verdicts, from the best to the worst.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    Same,
    /// The same, but a pass that rested on a finished search is now `sampled`.
    Sampled,
    /// What was decided is not any more, or asks for review.
    Undecided(String),
    Changed(String),
}

/// Every change that has a place in a file, for every file, in an order that the seed decides. The
/// renamings of a file follow its first addition, so that a short run has some of both on the same files.
pub fn variants(seed: u64) -> Result<Vec<Variant>> {
    variants_of(seed, Catalog::load(None)?.all())
}

pub fn variants_of(seed: u64, exercises: &[Exercise]) -> Result<Vec<Variant>> {
    let (mut additions, mut renamings) = (Vec::new(), Vec::new());
    for exercise in exercises {
        for original in answers(&exercise.id)? {
            let text = fs::read_to_string(&original)?;
            let variant = |change, source, ruled_out| Variant {
                exercise: exercise.id.clone(),
                original: original.clone(),
                change,
                source,
                ruled_out,
            };
            for addition in Addition::all() {
                // An addition could supply the very operation for lack of which a file is refused.
                let mends =
                    text.starts_with("// error: rule") && addition.is_required(&exercise.rules);
                let ruled_out = mends || addition.is_forbidden(&exercise.rules);
                let source = addition.apply(&text)?;
                additions.extend(source.map(|it| variant(Change::Add(addition), it, ruled_out)));
            }
            for renaming in Renaming::ALL {
                let source = renaming.apply(&text, &mut ChaCha8Rng::seed_from_u64(seed))?;
                renamings.extend(source.map(|it| variant(Change::Rename(renaming), it, false)));
            }
        }
    }
    additions.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    let mut variants = Vec::new();
    for addition in additions {
        let original = addition.original.clone();
        variants.push(addition);
        variants.extend(renamings.extract_if(.., |it| it.original == original));
    }
    variants.extend(renamings);
    Ok(variants)
}

fn answers(exercise: &str) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    let folders = FOLDERS.map(|folder| repository(folder).join(exercise));
    for folder in folders.iter().filter(|it| it.is_dir()) {
        for entry in fs::read_dir(folder)? {
            paths.push(entry?.path());
        }
    }
    paths.retain(|path| path.extension().is_some_and(|it| it == "rs"));
    paths.sort();
    Ok(paths)
}

impl Variant {
    /// Such as `monitor.wrong.polls.tally-under-mutex`.
    pub fn name(&self) -> String {
        let right = self.original.starts_with(repository(FOLDERS[0]));
        let folder = if right { "reference" } else { "wrong" };
        let file = self.original.file_stem().unwrap_or_default().display();
        format!("{}.{folder}.{file}.{}", self.exercise, self.change)
    }
}

/// Grades variants, and each original once. Any number of threads may use it.
pub struct Comparer<'a> {
    driver: &'a Driver,
    originals: Mutex<HashMap<PathBuf, Arc<Mutex<Option<Report>>>>>,
}

impl<'a> Comparer<'a> {
    pub fn new(driver: &'a Driver) -> Self {
        Self {
            driver,
            originals: Mutex::default(),
        }
    }

    pub fn effect(&self, variant: &Variant) -> Result<Effect> {
        ensure!(!variant.ruled_out, "{} may change", variant.name());
        let grade = |file: &Path| self.driver.check(file, &variant.exercise, &[]);
        let name = format!("{}.rs", variant.name());
        let after = grade(&self.driver.write(&name, &variant.source)?)?;

        let mut originals = self.originals.lock().unwrap();
        let original = originals
            .entry(variant.original.clone())
            .or_default()
            .clone();
        drop(originals);
        let before = match &mut *original.lock().unwrap() {
            Some(report) => report.clone(),
            unknown => unknown.insert(grade(&variant.original)?).clone(),
        };
        Ok(match (variant.change, effect(&before, &after)) {
            (Change::Add(_), effect) => effect,
            (Change::Rename(_), Effect::Same | Effect::Sampled) => {
                effect_on_evidence(&before, &after)
            }
            (Change::Rename(_), Effect::Undecided(what) | Effect::Changed(what)) => {
                Effect::Changed(what)
            }
        })
    }
}

/// Other names leave the very same search, down to its number of states.
fn effect_on_evidence(before: &Report, after: &Report) -> Effect {
    let evidence = |report: &Report| {
        let checks = report.checks.iter().map(|check| {
            let phrase = check.summary.split_once(" states").map(|it| it.0);
            let states = phrase.and_then(|it| it.rsplit([' ', '(']).next());
            (check.id, check.evidence, states.map(String::from))
        });
        (report.needs_review, Vec::from_iter(checks))
    };
    match (evidence(before), evidence(after)) {
        (old, new) if old == new => Effect::Same,
        (old, new) => Effect::Changed(format!("{old:?} became {new:?}")),
    }
}

pub fn effect(before: &Report, after: &Report) -> Effect {
    let error = |report: &Report| report.error.as_ref().map(|it| it.failure.kind);
    if error(before) != error(after) {
        let cause = after.error.as_ref().map_or("", |it| &it.failure.message);
        return Effect::Changed(format!(
            "error {:?} became {:?}: {cause}",
            error(before),
            error(after)
        ));
    }
    let (mut changed, mut undecided, mut sampled) = (Vec::new(), Vec::new(), false);
    let verdict = |check: &Check| (check.verdict, check.bound);
    for old in &before.checks {
        let id = old.id.id();
        match after.check(old.id) {
            None => changed.push(format!("{id} is gone")),
            Some(new) if verdict(new) == verdict(old) => {
                sampled |= new.evidence == Some(Evidence::Sampled) && new.evidence != old.evidence;
            }
            Some(new)
                if new.verdict == Verdict::Skipped && (after.needs_review || !new.required) =>
            {
                undecided.push(format!("{id} was {:?}: {}", old.verdict, new.summary));
            }
            Some(new) => changed.push(format!("{id} {:?} became {:?}", verdict(old), verdict(new))),
        }
    }
    if !changed.is_empty() {
        Effect::Changed(changed.join("; "))
    } else if !undecided.is_empty() {
        Effect::Undecided(undecided.join("; "))
    } else if after.score != before.score {
        Effect::Changed(format!("score {} became {}", before.score, after.score))
    } else if after.needs_review && !before.needs_review {
        Effect::Undecided(after.notes.join(" "))
    } else if sampled {
        Effect::Sampled
    } else {
        Effect::Same
    }
}
