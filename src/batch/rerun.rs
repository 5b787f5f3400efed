//! What a run or a merge owes to the results that are already in its folder.
//!
//! It keeps their students, their late policy and their pack unless it is told otherwise, and it says
//! what it changed.

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::find::{Class, Identity};
use super::marking::{Penalty, Policy};
use super::moment::Moment;
use super::names::Name;
use super::outcome::{Outcome, Row};
use super::results::{Entry, Ledger, News, Output, Results, compare};
use super::select::Selection;
use crate::exercise::Catalog;
use crate::report::{Report, phrase, shell_quote};

/// What the instructor asked for beyond the grading itself.
#[derive(Clone, Debug, Default)]
pub struct Orders {
    /// Where the catalog's pack lies.
    pub pack: Option<PathBuf>,
    /// Built-in exercises may replace those of a pack.
    pub no_pack: bool,
    /// Remove the students who are not in the input.
    pub drop_missing: bool,
    pub deadline: Option<Moment>,
    pub penalty: Option<Penalty>,
    /// A table of when each student handed in.
    pub times: Option<PathBuf>,
}

impl Orders {
    /// The exercises of the earlier run, unless others are named. A few late students must not change them.
    pub fn select<'a>(
        &self,
        catalog: &'a Catalog,
        named: &[String],
        class: &Class,
        results: &Results,
    ) -> Result<Selection<'a>> {
        let earlier = results.latest();
        let before = earlier.map_or(Vec::new(), |it| it.settings.ids());
        let mut wanted = if named.is_empty() { &before } else { named }.iter();
        // An exercise that only the pack has is otherwise told to be unknown.
        if let Some(lost) = wanted.find(|id| catalog.find(id).is_none()) {
            self.keep_pack(results, std::slice::from_ref(lost), &[])?;
        }
        if !named.is_empty() {
            return Selection::named(catalog, named);
        }
        let inferred = Selection::inferred(catalog, class);
        match earlier {
            Some(earlier) => inferred.replaced_by(&before, earlier.provenance.asked),
            None => Ok(inferred),
        }
    }

    /// Refuses to grade on a built-in exercise what was graded on a pack's.
    pub fn keep_pack(&self, results: &Results, ids: &[String], from_pack: &[String]) -> Result<()> {
        let Some(earlier) = results.latest().filter(|_| !self.no_pack) else {
            return Ok(());
        };
        let is_lost = |id: &&String| ids.contains(id) && !from_pack.contains(id);
        let lost = earlier.provenance.from_pack.iter().filter(is_lost);
        let lost: Vec<String> = lost.cloned().collect();
        if lost.is_empty() {
            return Ok(());
        }
        let pack = earlier
            .provenance
            .pack
            .as_deref()
            .map_or("DIR".into(), shell_quote);
        bail!(
            "{} was graded on a pack's {}, and this would use the built-in rules instead.\n\
             Grade with --pack {pack} to keep the pack's, or add --no-pack to change to the built-in ones.",
            results.folder.display(),
            phrase::list(&lost)
        )
    }

    /// The earlier policy, with what was given in place of its parts. A penalty of 0 ends it.
    pub fn policy(&self, earlier: Option<&Ledger>) -> Policy {
        let earlier = earlier.map(|it| it.late).unwrap_or_default();
        match self.penalty {
            Some(penalty) if penalty.amount == 0.0 => Policy {
                deadline: self.deadline,
                penalty: None,
            },
            penalty => Policy {
                deadline: self.deadline.or(earlier.deadline),
                penalty: penalty.or(earlier.penalty),
            },
        }
    }

    /// The earlier students who are not in the input, and who stay.
    pub fn kept<'a>(&self, results: &'a Results, input: &[&Identity]) -> Vec<&'a Entry> {
        let keys: HashSet<_> = input.iter().map(|student| student.key()).collect();
        // A row that was added by hand gives way when the platform has that student's work.
        let has_arrived = |row: &Row| {
            let name = Name::new(&row.student.name);
            let is_theirs = |it: &&Identity| it.platform.is_some() && name.is(&Name::new(&it.name));
            row.student.platform.is_none()
                && row.outcome() == Outcome::Missing
                && input.iter().any(is_theirs)
        };
        let earlier = results.finished.iter().flat_map(|it| &it.rows);
        let missing =
            earlier.filter(|it| !keys.contains(&it.row.student.key()) && !has_arrived(&it.row));
        missing.filter(|_| !self.drop_missing).collect()
    }
}

pub fn check_shard(results: &Results, begun: &Ledger) -> Result<()> {
    let shard = results.latest().map_or(begun.shard, |it| it.shard);
    ensure!(
        shard == begun.shard,
        "{} holds shard {shard}, not {}: give each shard an --out of its own",
        results.folder.display(),
        begun.shard
    );
    Ok(())
}

/// An earlier result as it stands among the new ones, if it is not graded again.
pub fn carry(entry: &Entry, earlier: &Ledger, begun: &Ledger) -> Result<Entry> {
    let maxima = |ledger: &Ledger| {
        let exercises = ledger.settings.exercises.iter();
        Vec::from_iter(exercises.map(|it| (it.id.clone(), it.max_score)))
    };
    ensure!(
        maxima(earlier) == maxima(begun),
        "{} is not in the input, and was graded on other exercises or out of another maximum.\n\
         Give the whole class, or add --drop-missing to remove those who are not in it.",
        entry.row.student.name
    );
    let is_same =
        earlier.settings == begun.settings && earlier.provenance.rustc == begun.provenance.rustc;
    Ok(Entry {
        is_stale: entry.is_stale || !is_same,
        ..entry.clone()
    })
}

/// Where the grader has failed on a file that it graded before, the earlier score and report stay.
///
/// The answer still counts as ungraded, so it is tried again and is not exported.
pub fn keep_where_ungraded(
    entry: &mut Entry,
    reports: &mut [Report],
    earlier: &Entry,
    results: &Results,
) {
    const KEPT: &str =
        "The grader failed on this file in a later run, so the earlier result stands.";

    let ungraded = entry.row.answers.iter_mut().enumerate();
    for (at, answer) in ungraded.filter(|(_, it)| it.outcome == Outcome::Ungraded) {
        let mut before = earlier.row.answers.iter().zip(&earlier.traces);
        let is_same_file = before.any(|(old, trace)| {
            (&old.exercise, &old.file) == (&answer.exercise, &answer.file)
                && trace.submission == entry.traces[at].submission
        });
        let mut old_reports = results.reports(earlier).into_iter();
        let old = old_reports
            .find(|it| (&it.exercise, it.max_score) == (&answer.exercise, answer.max_score));
        // The report on a file that was never graded has no source.
        let Some(mut report) = old.filter(|it| is_same_file && !it.source.is_empty()) else {
            continue;
        };
        report.notes.retain(|note| note != KEPT);
        report.notes.push(KEPT.into());
        answer.review.push(KEPT.into());
        answer.score = report.score;
        reports[at] = report;
    }
}

/// Compares with the earlier results, keeps their marks if any differ, and finishes the folder.
pub fn conclude(
    output: Output,
    results: &mut Results,
    ledger: &mut Ledger,
    kept: Vec<String>,
) -> Result<()> {
    ledger.sort();
    ledger.remark(&mut results.overrides)?;
    if let Some(earlier) = &results.finished {
        let mut settings = earlier.settings.changes(&ledger.settings);
        settings.extend(earlier.provenance.changes(&ledger.provenance));
        if earlier.late != ledger.late {
            settings.push(format!("late work: {}, now {}", earlier.late, ledger.late));
        }
        let changes = compare(earlier, ledger);
        let differs = !settings.is_empty() || !changes.is_empty();
        ledger.news = News {
            earlier_marks: differs.then(|| output.keep_marks(earlier)).transpose()?,
            settings,
            changes,
            kept,
        };
        output.remove_former_students(earlier, ledger)?;
    }
    output.finish(ledger, &results.overrides)
}
