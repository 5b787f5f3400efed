//! `grade batch`: grades a class. Status 0 means that every submission got a result, whatever the marks.
//!
//! The rules come from `--pack` or from `grade` itself, never from a workspace that it is run in.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Result, bail, ensure};
use clap::{Args, ValueHint};
use indicatif::{ProgressBar, ProgressStyle};

use super::grading_args::GradingArgs;
use super::output::print;
use super::target::PackArg;
use crate::batch::find::Class;
use crate::batch::{self, Outcome, Selection, Shard, Summary};
use crate::confine;
use crate::exercise::Catalog;
use crate::report::{phrase, printable_line, shell_quote};

#[derive(Args)]
// Confinement is the default here.
#[command(mut_arg("sandbox", |flag| flag.hide(true)))]
pub struct Batch {
    /// A folder or a zip with a folder, zip or file for each student, or a download from Canvas,
    /// Moodle or Gradescope
    #[arg(value_hint = ValueHint::AnyPath)]
    path: PathBuf,
    /// The folder for the results; running again with the same one resumes
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    /// An exercise to grade; may be repeated [default: those that the files are named for]
    #[arg(long, short, value_name = "ID", value_delimiter = ',')]
    exercise: Vec<String>,
    #[command(flatten)]
    pack: PackArg,
    /// Grade this many submissions at a time [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Grade only part K of N of the class, for `grade merge` to join
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Run the students' code unconfined, with all your own access to files and the network
    #[arg(long, conflicts_with = "sandbox")]
    no_sandbox: bool,
    #[command(flatten)]
    grading: GradingArgs,
}

impl Batch {
    pub fn run(self) -> Result<ExitCode> {
        self.check_places()?;
        let catalog = Catalog::load(self.pack.pack.as_deref())?;
        let class = Class::read(&self.path, catalog.all())?;
        let selection = match self.exercise.is_empty() {
            true => Selection::inferred(&catalog, &class),
            false => Selection::named(&catalog, &self.exercise)?,
        };
        for exercise in &selection.exercises {
            self.grading.validate(exercise)?;
        }
        let mut options = self.grading.options();
        options.build.confine = !self.no_sandbox;
        let cores = || std::thread::available_parallelism().ok();
        let batch = batch::Batch {
            class: &class,
            selection: &selection,
            options,
            shard: self.shard.unwrap_or(Shard::WHOLE),
            jobs: self.jobs.or_else(cores).map_or(1, usize::from),
        };

        let size = batch.students().len() as u64;
        let ids: Vec<_> = selection.exercises.iter().map(|it| it.id.clone()).collect();
        let from = class
            .platform
            .map_or(String::new(), |it| format!(" from {}", it.title()));
        eprintln!(
            "Grading {}{from} on {}.",
            phrase::count(size, "student"),
            phrase::list(&ids)
        );
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left")?;
        let bar = ProgressBar::new(size).with_style(style);
        bar.tick();
        let result = batch.run(&self.out, &|_| bar.inc(1));
        bar.finish_and_clear();

        let (summary, tally) = result?;
        eprintln!(
            "Files: {} graded, {} identical to another, {} kept from an earlier run.",
            tally.graded.load(Relaxed),
            tally.identical.load(Relaxed),
            tally.from_earlier_run.load(Relaxed)
        );
        conclude(&summary, &self.out)
    }

    fn check_places(&self) -> Result<()> {
        let (path, out) = (self.path.canonicalize().ok(), self.out.canonicalize().ok());
        ensure!(
            path.is_none() || path != out,
            "--out must not be the folder of submissions itself"
        );
        if self.no_sandbox {
            return Ok(());
        }
        if let Err(reason) = confine::available() {
            bail!(
                "the students' code cannot be confined here: {reason}\n\
                 Grade on Linux 5.13 or later, or pass --no-sandbox on a machine or in a container \
                 that holds nothing of value."
            );
        }
        let temporary = std::env::temp_dir();
        for place in [&self.path, &self.out, &temporary]
            .into_iter()
            .chain(&self.pack.pack)
        {
            if let Some(folder) = confine::exposing(place) {
                let (place, folder) = (place.display(), folder.display());
                bail!("{place} lies in {folder}, which the compiler may read: move it elsewhere");
            }
        }
        Ok(())
    }
}

/// Prints what became of a class, and gives the exit status.
pub fn conclude(summary: &Summary, out: &Path) -> Result<ExitCode> {
    use Outcome::*;
    let rows = &summary.rows;
    let counts = [Passed, Failed, Error, Missing, Ambiguous, Ungraded]
        .into_iter()
        .filter_map(|outcome| {
            let count = rows.iter().filter(|row| row.outcome() == outcome).count();
            let what = if outcome == Error {
                "could not be judged"
            } else {
                outcome.id()
            };
            (count > 0).then(|| format!(", {count} {what}"))
        });
    let counts = counts.collect::<String>().replacen(',', ":", 1);
    let mut lines = vec![format!(
        "{}{counts}.",
        phrase::count(rows.len() as u64, "student")
    )];
    lines.extend(summary.notes.iter().map(|note| format!("Note: {note}")));
    if !summary.settings.confined {
        lines.push("Note: The students' code was not confined.".into());
    }

    const SHOWN: usize = 10;
    let doubtful: Vec<_> = rows.iter().filter(|row| row.needs_review()).collect();
    if !doubtful.is_empty() {
        lines.extend([String::new(), format!("To review ({}):", doubtful.len())]);
        lines.extend(doubtful.iter().take(SHOWN).map(|row| {
            format!(
                "  {}: {}",
                row.student.name,
                row.list(|answer| &answer.review).join(" ")
            )
        }));
        lines.extend((doubtful.len() > SHOWN).then(|| "  The class page has the rest.".into()));
    }
    let path = |name: &str| shell_quote(&out.join(name).to_string_lossy());
    lines.extend([
        String::new(),
        format!("Marks       {}", path("grades.csv")),
        format!("Class page  {}", path("index.html")),
        format!("Feedback    {}", path("students")),
    ]);
    print(&String::from_iter(
        lines.iter().map(|line| printable_line(line) + "\n"),
    ))?;

    let ungraded = rows.iter().filter(|row| row.outcome() == Ungraded).count() as u64;
    ensure!(
        ungraded == 0,
        "the grader failed on {}; running grade batch again retries only those",
        phrase::count(ungraded, "student")
    );
    Ok(ExitCode::SUCCESS)
}
