//! Which hint comes next: those for the check that fails, gentle ones first, and none twice.

use anyhow::Result;

use super::Workspace;
use crate::exercise::{Exercise, Hint};
use crate::model::CheckId;
use crate::report::{Report, Status, Verdict};

/// The hints that suit a report, in the order in which to give them.
///
/// Someone who has not started needs a way in more than a diagnosis of the starter. Hints for checks
/// that are not required come last, and are all that a pass gets.
pub fn ladder<'a>(exercise: &'a Exercise, report: &Report, started: bool) -> Vec<&'a Hint> {
    let about = |check: Option<CheckId>| {
        let hints = exercise.hints.iter();
        Vec::from_iter(hints.filter(|hint| hint.check == check))
    };
    let first_helped = |checks: Vec<CheckId>| {
        let mut groups = checks.into_iter().map(|check| about(Some(check)));
        groups.find(|hints| !hints.is_empty()).unwrap_or_default()
    };
    let failed = |required: bool| {
        let mut checks = Vec::from_iter(&report.checks);
        checks.retain(|check| check.verdict == Verdict::Fail && check.required == required);
        checks.sort_by_key(|check| check.follows_from.is_some());
        Vec::from_iter(checks.iter().map(|check| check.id))
    };
    let general = about(None);
    let (specific, optional) = (first_helped(failed(true)), first_helped(failed(false)));
    match report.status {
        Status::Passed => optional,
        // No check was judged, so the most basic one is the place to begin.
        Status::Error if general.is_empty() => {
            first_helped(exercise.rubric.keys().copied().collect())
        }
        _ if started => [specific, general, optional].concat(),
        _ => [general, specific, optional].concat(),
    }
}

/// The texts of the hints that the student has seen for one exercise. Texts, unlike positions, stay
/// right when a pack gains a hint.
#[derive(Default)]
pub struct Given(Vec<String>);

impl Given {
    /// The position of the first hint that is new, which now counts as seen.
    pub fn advance(&mut self, ladder: &[&Hint]) -> Option<usize> {
        let next = ladder
            .iter()
            .position(|hint| !self.0.contains(&hint.text))?;
        self.0.push(ladder[next].text.clone());
        Some(next)
    }
}

impl Workspace {
    pub fn given(&self, exercise: &Exercise) -> Result<Given> {
        let texts = self.recall(&format!("hints/{}", exercise.id))?;
        Ok(Given(texts.unwrap_or_default()))
    }

    pub fn keep_given(&self, exercise: &Exercise, given: &Given) -> Result<()> {
        self.remember(&format!("hints/{}", exercise.id), &given.0)
    }
}
