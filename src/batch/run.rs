//! Grades a class, or a shard of it, on several threads.
//!
//! The results do not depend on the number of threads, nor on what an earlier run left behind.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use anyhow::{Result, ensure};

use super::files::digest;
use super::find::{Class, Student, Work};
use super::output::{Output, Summary};
use super::store::{Origin, Store};
use super::{Row, Selection, Settings, Shard, feedback, grader};
use crate::grading::Options;

pub struct Batch<'a> {
    pub class: &'a Class,
    pub selection: &'a Selection<'a>,
    pub options: Options,
    pub shard: Shard,
    /// The number of submissions that are graded at a time.
    pub jobs: usize,
}

/// Where the reports of a run came from.
#[derive(Debug, Default)]
pub struct Tally {
    pub graded: AtomicUsize,
    pub from_earlier_run: AtomicUsize,
    pub identical: AtomicUsize,
}

struct Run<'a> {
    batch: &'a Batch<'a>,
    output: &'a Output,
    settings: &'a Settings,
    store: Store,
    /// A digest of all that a report depends on, apart from the file and the exercise.
    grader: String,
    tally: Tally,
}

impl Batch<'_> {
    /// The students of the shard, with their places in the class.
    pub fn students(&self) -> Vec<(usize, &Student)> {
        let all = self.class.students.iter().enumerate();
        all.filter(|&(position, _)| self.shard.holds(position))
            .collect()
    }

    /// Writes the results to `out`, and calls `on_done` as each student is finished.
    pub fn run(mut self, out: &Path, on_done: &(dyn Fn(&Row) + Sync)) -> Result<(Summary, Tally)> {
        self.options.reductions.parallel = false;
        self.options.build.cache = false;
        self.options.progress = None;
        ensure!(self.jobs > 0, "at least one job is needed");
        grader::check_toolchain(&self.options)?;

        let roster: Vec<_> = self.class.students.iter().map(|it| &it.folder).collect();
        let ignored = self.class.ignored.iter();
        let ignored = ignored.map(|name| format!("{name} belongs to no student, and was ignored."));
        let mut summary = Summary::begun(
            Settings::new(&self.selection.exercises, &self.options),
            self.shard,
            digest(&roster),
            self.selection
                .notes
                .iter()
                .cloned()
                .chain(ignored)
                .collect(),
        );
        let output = Output::begin(out, &summary)?;
        let run = Run {
            batch: &self,
            output: &output,
            settings: &summary.settings,
            store: output.store(),
            grader: digest(&(Settings::new(&[], &self.options), this_build())),
            tally: Tally::default(),
        };
        let (rows, tally) = (run.all(on_done)?, run.tally);
        summary.rows = rows;
        output.finish(&mut summary)?;
        Ok((summary, tally))
    }
}

/// Tells one build of `grade` from another of the same version.
fn this_build() -> Option<(u64, std::time::SystemTime)> {
    let program = std::env::current_exe().ok()?.metadata().ok()?;
    Some((program.len(), program.modified().ok()?))
}

impl Run<'_> {
    fn all(&self, on_done: &(dyn Fn(&Row) + Sync)) -> Result<Vec<Row>> {
        let students = self.batch.students();
        let next = AtomicUsize::new(0);
        let job = || -> Result<Vec<Row>> {
            let mut rows = Vec::new();
            while let Some(&(position, student)) = students.get(next.fetch_add(1, Relaxed)) {
                // Results that cannot be written stop the other jobs too.
                let row = self
                    .one(position, student)
                    .inspect_err(|_| next.store(students.len(), Relaxed))?;
                on_done(&row);
                rows.push(row);
            }
            Ok(rows)
        };
        thread::scope(|scope| {
            let spawn = |_| {
                thread::Builder::new()
                    .stack_size(grader::STACK_BYTES)
                    .spawn_scoped(scope, job)
            };
            let jobs: Vec<_> = (0..self.batch.jobs.min(students.len()))
                .map(spawn)
                .collect();
            let mut rows = Vec::with_capacity(students.len());
            for job in jobs {
                rows.extend(
                    job?.join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
                );
            }
            Ok(rows)
        })
    }

    fn one(&self, position: usize, student: &Student) -> Result<Row> {
        let work = Work::of(student);
        let (mut reports, mut answers) = (Vec::new(), Vec::new());
        for (wanted, graded) in self.batch.selection.wanted().zip(&self.settings.exercises) {
            let judged = grader::judge(&work, wanted, |bytes| {
                let key = digest(&(&self.grader, &graded.digest, bytes));
                let grade = || grader::grade(bytes, wanted.exercise, &self.batch.options);
                let (report, origin) = self.store.get_or(key, grade)?;
                let count = match origin {
                    Origin::Graded => &self.tally.graded,
                    Origin::EarlierRun => &self.tally.from_earlier_run,
                    Origin::IdenticalFile => &self.tally.identical,
                };
                count.fetch_add(1, Relaxed);
                Ok(report)
            });
            let (report, answer) = judged.doubted(student.doubt.clone()).finish();
            reports.push(report);
            answers.push(answer);
        }
        let row = Row {
            position,
            student: student.identity.clone(),
            folder: student.folder.clone(),
            answers,
        };
        let files = feedback::render(&row, &reports, self.settings.confined)?;
        self.output.write_feedback(&row, files)?;
        Ok(row)
    }
}
