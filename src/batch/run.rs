//! Grades a class, or a shard of it, on several threads.
//!
//! The scores do not depend on the number of threads, nor on the reports that an earlier run stored.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use anyhow::{Result, ensure};

use super::examiner::{Examiner, Tally, for_a_class};
use super::files::digest;
use super::find::{Class, Identity, Student};
use super::gradebook::times;
use super::grader;
use super::marking::{Assigned, Handing, Roll};
use super::outcome::Row;
use super::rerun::{self, Orders};
use super::results::{Entry, Handed, Ledger, Output, Results, Summary};
use super::select::Selection;
use super::settings::{Provenance, Settings, Shard};
use crate::grading::Options;
use crate::report::Report;

pub struct Batch<'a> {
    pub class: &'a Class,
    pub selection: &'a Selection<'a>,
    pub options: Options,
    pub shard: Shard,
    /// The number of submissions that are graded at a time.
    pub jobs: usize,
}

/// A student who will be in the results.
struct Member<'a> {
    identity: &'a Identity,
    folder: String,
    position: usize,
    /// None if they are not in the input.
    student: Option<&'a Student>,
    earlier: Option<&'a Entry>,
    /// What the input or the table of times says.
    handing: Option<Handing>,
}

struct Run<'a> {
    results: &'a Results,
    begun: &'a Ledger,
    output: &'a Output,
    overrides: &'a Assigned,
    examiner: Examiner<'a>,
}

impl Batch<'_> {
    /// The students of the shard, with their places in the class.
    pub fn students(&self) -> Vec<(usize, &Student)> {
        let all = self.class.students.iter().enumerate();
        all.filter(|&(position, _)| self.shard.holds(position))
            .collect()
    }

    /// Writes the results to `out`, and calls `on_done` as each student of the class is finished.
    pub fn run(self, out: &Path, on_done: &(dyn Fn(&Row) + Sync)) -> Result<(Summary, Tally)> {
        let (ledger, tally) = self.run_as(&Orders::default(), Results::read(out)?, on_done)?;
        Ok((ledger.into_summary(), tally))
    }

    pub(crate) fn run_as(
        mut self,
        orders: &Orders,
        mut results: Results,
        on_done: &(dyn Fn(&Row) + Sync),
    ) -> Result<(Ledger, Tally)> {
        self.options = for_a_class(self.options);
        ensure!(self.jobs > 0, "at least one job is needed");
        let mut ledger = self.begun(orders, &results)?;
        let mut members = self.members(orders, &results, &ledger)?;
        let earlier = members.iter().filter_map(|it| it.earlier).flat_map(|it| {
            it.corrected
                .iter()
                .map(|student| (student, &*it.row.folder))
        });
        let roll = Roll::new(
            members
                .iter()
                .map(|it| (it.identity, &*it.folder))
                .chain(earlier),
        );
        let overrides = results
            .overrides
            .assign(&roll, &ledger.settings.exercises)?;
        if self.shard == Shard::WHOLE {
            overrides.check_spelling()?;
        }
        time(&mut members, orders, &ledger)?;
        members.retain(|it| it.student.is_none() || self.shard.holds(it.position));
        grader::check_toolchain(&self.options)?;

        let output = Output::open(&results)?;
        output.begin(&ledger, results.finished.as_ref())?;
        let run = Run {
            results: &results,
            begun: &ledger,
            output: &output,
            overrides: &overrides,
            examiner: Examiner::new(self.selection, &self.options, &ledger, output.store()),
        };
        let (rows, tally) = (run.all(&members, self.jobs, on_done)?, run.examiner.tally);
        ledger.rows = rows;
        let kept = members.iter().filter(|it| it.student.is_none());
        let kept = kept.map(|it| it.identity.name.clone()).collect();
        rerun::conclude(output, &mut results, &mut ledger, kept)?;
        Ok((ledger, tally))
    }

    /// The settings of this run, if they may follow those of the last.
    fn begun(&self, orders: &Orders, results: &Results) -> Result<Ledger> {
        let roster: Vec<_> = self.class.students.iter().map(|it| &it.folder).collect();
        let mut ledger = Ledger::begun(
            Settings::new(&self.selection.exercises, &self.options),
            Provenance::new(self.selection, orders.pack.as_deref())?,
            self.shard,
            digest(&roster),
        );
        ledger.late = orders.policy(results.latest());
        let ignored = self.class.ignored.iter();
        let ignored = ignored.map(|name| format!("{name} belongs to no student, and was ignored."));
        ledger.notes = self
            .selection
            .notes
            .iter()
            .cloned()
            .chain(ignored)
            .collect();
        rerun::check_shard(results, &ledger)?;
        orders.keep_pack(
            results,
            &ledger.settings.ids(),
            &ledger.provenance.from_pack,
        )?;
        Ok(ledger)
    }

    /// The whole class, and the earlier students who stay. Each keeps the folder that they had.
    fn members<'a>(
        &'a self,
        orders: &Orders,
        results: &'a Results,
        begun: &Ledger,
    ) -> Result<Vec<Member<'a>>> {
        let before = results.finished.as_ref();
        let rows = before.iter().flat_map(|it| &it.rows);
        let rows: HashMap<_, _> = rows.map(|it| (it.row.student.key(), it)).collect();
        let mut members = Vec::new();
        for (position, student) in self.class.students.iter().enumerate() {
            let identity = &student.identity;
            let earlier = rows.get(&identity.key()).copied();
            let folder = match (earlier, before) {
                (Some(entry), _) => entry.row.folder.clone(),
                (None, Some(before)) => before.free_folder(identity, &student.folder),
                (None, None) => student.folder.clone(),
            };
            members.push(Member {
                identity,
                folder,
                position,
                student: Some(student),
                earlier,
                handing: student.handed_in.map(|at| Handing {
                    at: Some(at),
                    ..Handing::default()
                }),
            });
        }
        let input: Vec<_> = members.iter().map(|it| it.identity).collect();
        for entry in orders.kept(results, &input) {
            if let Some(before) = before.filter(|_| results.work(entry).is_none()) {
                rerun::carry(entry, before, begun)?;
            }
            members.push(Member {
                identity: &entry.row.student,
                folder: entry.row.folder.clone(),
                position: entry.row.position,
                student: None,
                earlier: Some(entry),
                handing: None,
            });
        }
        Ok(members)
    }
}

/// Gives the members their times from the table, and checks that the late policy can be applied.
fn time(members: &mut [Member], orders: &Orders, begun: &Ledger) -> Result<()> {
    if let Some(path) = &orders.times {
        let students: Vec<_> = members
            .iter()
            .map(|it| (it.identity, &*it.folder))
            .collect();
        let found = times::read(path, &students)?;
        for (member, handing) in members.iter_mut().zip(found) {
            member.handing = handing.or(member.handing);
        }
    }
    let known = members.iter().map(|member| {
        let handing = member.handing.or(member.earlier.map(|it| it.handing));
        (member.identity, handing.unwrap_or_default())
    });
    begun.late.check(&known.collect::<Vec<_>>())
}

impl Run<'_> {
    fn all(
        &self,
        members: &[Member],
        jobs: usize,
        on_done: &(dyn Fn(&Row) + Sync),
    ) -> Result<Vec<Entry>> {
        let next = AtomicUsize::new(0);
        let job = || -> Result<Vec<Entry>> {
            let mut entries = Vec::new();
            while let Some(member) = members.get(next.fetch_add(1, Relaxed)) {
                // Results that cannot be written stop the other jobs too.
                let entry = self
                    .one(member)
                    .inspect_err(|_| next.store(members.len(), Relaxed))?;
                if member.student.is_some() {
                    on_done(&entry.row);
                }
                entries.push(entry);
            }
            Ok(entries)
        };
        thread::scope(|scope| {
            let spawn = |_| {
                thread::Builder::new()
                    .stack_size(grader::STACK_BYTES)
                    .spawn_scoped(scope, job)
            };
            let jobs: Vec<_> = (0..jobs.min(members.len())).map(spawn).collect();
            let mut entries = Vec::with_capacity(members.len());
            for job in jobs {
                entries.extend(
                    job?.join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
                );
            }
            Ok(entries)
        })
    }

    fn one(&self, member: &Member) -> Result<Entry> {
        let handed = member.student.map(Handed::of);
        let handed = handed.or_else(|| self.results.work(member.earlier?));
        let (mut entry, reports) = match (handed, member.earlier, &self.results.finished) {
            (None, Some(entry), Some(before)) => (
                rerun::carry(entry, before, self.begun)?,
                self.results.reports(entry),
            ),
            (handed, ..) => self.grade(member, &handed.unwrap_or_default())?,
        };
        entry.handing = member.handing.unwrap_or(entry.handing);
        entry.remark(self.overrides, &self.begun.late);
        let confined = self.begun.settings.confined;
        self.output.write_feedback(&entry, reports, confined)?;
        Ok(entry)
    }

    fn grade(&self, member: &Member, handed: &Handed) -> Result<(Entry, Vec<Report>)> {
        self.output.keep_work(&member.folder, handed)?;
        let mut examined = self
            .examiner
            .examine(handed, &member.folder, self.overrides);
        let mut entry = Entry::from(Row {
            position: member.position,
            student: member.identity.clone(),
            folder: member.folder.clone(),
            answers: examined.answers,
        });
        entry.traces = examined.traces;
        if let Some(earlier) = member.earlier {
            (entry.uploads, entry.group) = (earlier.uploads.clone(), earlier.group.clone());
            entry.inherit(earlier);
            rerun::keep_where_ungraded(&mut entry, &mut examined.reports, earlier, self.results);
        }
        if let Some(student) = member.student {
            (entry.uploads, entry.group) = (student.uploads.clone(), student.group.clone());
        }
        Ok((entry, examined.reports))
    }
}
