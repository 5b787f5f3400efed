//! Grades what one student handed in on every exercise, reusing the reports that are stored.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::files::digest;
use super::marking::Assigned;
use super::outcome::{Answer, Trace};
use super::results::{Handed, Ledger};
use super::select::Selection;
use super::settings::{Graded, Settings};
use super::store::{Origin, Store};
use super::{grader, likeness};
use crate::grading::Options;
use crate::report::Report;

/// Where the reports of a run came from.
#[derive(Debug, Default)]
pub struct Tally {
    pub graded: AtomicUsize,
    pub from_earlier_run: AtomicUsize,
    pub identical: AtomicUsize,
}

pub struct Examiner<'a> {
    selection: &'a Selection<'a>,
    options: &'a Options,
    exercises: Vec<Graded>,
    /// The [shape](likeness::shape) of each exercise's starter.
    starters: Vec<Option<String>>,
    store: Store,
    /// A digest of all that a report depends on, apart from the file and the exercise.
    grader: String,
    pub tally: Tally,
}

/// One of each for each exercise.
#[derive(Default)]
pub struct Examined {
    pub reports: Vec<Report>,
    pub answers: Vec<Answer>,
    pub traces: Vec<Trace>,
}

/// The options for grading many files side by side.
pub fn for_a_class(mut options: Options) -> Options {
    options.reductions.parallel = false;
    options.build.cache = false;
    options.progress = None;
    options
}

impl<'a> Examiner<'a> {
    pub fn new(
        selection: &'a Selection,
        options: &'a Options,
        ledger: &Ledger,
        store: Store,
    ) -> Self {
        let compiler = (&ledger.provenance.rustc, options.build.opt_level);
        let starters = selection
            .wanted()
            .map(|it| likeness::shape(it.exercise.language(), &it.exercise.starter, false));
        Self {
            starters: starters.collect(),
            selection,
            options,
            exercises: ledger.settings.exercises.clone(),
            store,
            grader: digest(&(Settings::new(&[], options), compiler, this_build())),
            tally: Tally::default(),
        }
    }

    /// `folder` is the student's, by which the overrides may have chosen a file.
    pub fn examine(&self, handed: &Handed, folder: &str, overrides: &Assigned) -> Examined {
        let mut examined = Examined::default();
        for (at, (wanted, graded)) in self.selection.wanted().zip(&self.exercises).enumerate() {
            let chosen = overrides.file(folder, at);
            let judged = grader::judge(&handed.work, wanted, chosen, |bytes| {
                let key = digest(&(&self.grader, &graded.digest, bytes));
                let grade = || grader::grade(bytes, wanted.exercise, self.options);
                let (report, origin) = self.store.get_or(key, grade)?;
                let count = match origin {
                    Origin::Graded => &self.tally.graded,
                    Origin::EarlierRun => &self.tally.from_earlier_run,
                    Origin::IdenticalFile => &self.tally.identical,
                };
                count.fetch_add(1, Relaxed);
                Ok(report)
            });
            let (report, answer) = judged.doubted(handed.doubt.clone()).finish();
            let starter = self.starters[at].as_ref();
            let trace = grader::trace(&handed.work, wanted, chosen, &report, starter);
            examined.traces.push(trace);
            examined.reports.push(report);
            examined.answers.push(answer);
        }
        examined
    }
}

/// Tells one build of `grade` from another of the same version.
fn this_build() -> Option<(u64, std::time::SystemTime)> {
    let program = std::env::current_exe().ok()?.metadata().ok()?;
    Some((program.len(), program.modified().ok()?))
}
