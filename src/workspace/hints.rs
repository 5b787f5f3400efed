//! Which hint comes next: those for the check that fails, gentle ones first, and none twice.

use anyhow::Result;

use super::Workspace;
use crate::exercise::{Exercise, Hint};
use crate::report::{Report, Status, Verdict};

/// The hints that suit a report, in the order in which to give them. A pass needs none.
///
/// Someone who has not started needs a way in more than a diagnosis of the starter.
pub fn ladder<'a>(exercise: &'a Exercise, report: &Report, started: bool) -> Vec<&'a Hint> {
    if report.status == Status::Passed {
        return Vec::new();
    }
    let about = |check| {
        exercise
            .hints
            .iter()
            .filter(move |hint| hint.check == check)
    };
    let mut failed: Vec<_> = report.checks.iter().collect();
    failed.retain(|check| check.verdict == Verdict::Fail && check.required);
    failed.sort_by_key(|check| check.follows_from.is_some());
    let mut helped = failed.iter().map(|check| Some(check.id));
    let first = helped.find(|&check| about(check).next().is_some());
    let specific = first.into_iter().flat_map(about);
    match started {
        true => specific.chain(about(None)).collect(),
        false => about(None).chain(specific).collect(),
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
